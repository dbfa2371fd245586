"""Rows that hold a line's turns behind those of the line that it follows, in whatever orders.

By the time that p tasks have come so far, those that they wait for number p and a `shift`. One of
these has that turn or a later one on its line, and each that is later adds its own days.
"""

from __future__ import annotations

import numpy as np

from linesched_cli.solver.bounds.crossings import Crossings, Moments
from linesched_cli.solver.bounds.lines import ENDS, SHARE_EASE, STARTS, Line
from linesched_cli.solver.bounds.needs import Needs, kinds_of_need, lags_between
from linesched_cli.solver.bounds.program import Indices
from linesched_cli.solver.bounds.relaxation import RowKind, Terms
from linesched_cli.solver.kernel.bindings import NEVER

_FIRST_TURNS, _LAST_TURNS = 14, 12
"""Work out of turn is counted in these. Between them it gains little, and slows the search."""


def hold_lines_in_order(lines: list[Line], crossings: Crossings) -> None:
    for (leader, follower), groups in lags_between(lines).items():
        if not (leader.is_fixed and follower.is_fixed and leader.crews == follower.crews == 1):
            kinds = kinds_of_need(leader, follower, groups)
            handoffs = [Handoff(leader, follower, needs, crossings) for needs in kinds]
            mirrored = next((each for each in handoffs if each.event == STARTS), None)
            for handoff in handoffs:
                handoff.add(thorough=handoff is handoffs[0], mirrored=handoff is mirrored)


class Handoff:
    def __init__(self, leader: Line, follower: Line, needs: Needs, crossings: Crossings) -> None:
        self.leader, self.follower, self.needs, self.crossings = leader, follower, needs, crossings
        self.model, self.steady = leader.model, leader.clock.is_steady and follower.clock.is_steady
        self.event = ENDS if (needs.reach == 1).all() else STARTS
        self.ahead, self.behind = leader.orders[ENDS], follower.orders[self.event]
        apart = np.abs(np.subtract.outer(follower.blocks, leader.blocks))
        counted = (apart == 0) & (needs.shares >= 0)
        self.shift = int(counted.sum()) - follower.size
        if leader.blocks == follower.blocks and not self.shift:
            apart = np.abs(np.subtract.outer(*[np.arange(leader.size)] * 2))
            while (
                self.shift < leader.size - 1 and (needs.shares[apart == self.shift + 1] >= 0).all()
            ):
                self.shift += 1
            counted = apart <= self.shift
        self.least = np.where(counted, needs.shares, 1.0).min(axis=0)
        """The share of each of the leader's tasks that is needed, if it is one of those counted."""
        self.turns = np.arange(max(-self.shift, 0), follower.size)
        self.awaited = np.minimum(self.turns + self.shift, leader.size - 1)

    def add(self, thorough: bool, mirrored: bool) -> None:
        leader, follower = self.leader, self.follower
        if not len(self.turns):
            return
        passed, reached, days = self._passed(self.awaited), self._reached(), self.needs.days.min()
        late = self._out_of_turn() if thorough and self.shift >= 0 else []
        if late and leader.crews == 1:
            beyond = np.array([self.awaited, -np.ones_like(self.awaited)])
            longer = passed._replace(terms=[*passed.terms, *late], turns=lambda: beyond)
            self.crossings.keep_after(reached, longer, days)
        if not (late and leader.crews == 1 and self.steady):
            self.crossings.keep_after(reached, passed, days)
        if late and leader.crews > 1 and self.steady and (self.least == 1).all():
            self._share_the_late_work(reached, late, days)
        if mirrored and leader.size == follower.size and self.shift >= 0:
            self._hold_early_work(days)
        if thorough and self.shift > 0 and leader.crews == 1 and not follower.is_fixed:
            self._wait_longer_in_mid_site(reached, passed, days)

    def _passed(self, turns: Indices) -> Moments:
        leader = self.leader
        both = np.array([turns, turns])
        if (self.least == 1).all():
            terms: Terms = [(leader.times[ENDS, turns], 1.0)]
            return Moments(terms, leader.clock, leader, lambda: both, (ENDS, ENDS))
        share = self.least * (leader.crews == 1)
        terms = [(leader.times[STARTS, turns], 1.0), (self.ahead.lengths[turns], share)]
        return Moments(terms, leader.clock, leader, lambda: both)

    def _reached(self) -> Moments:
        follower, turns, (reach, _, days, _) = self.follower, self.turns, self.needs
        if self.event == ENDS:
            return Moments([(follower.times[ENDS, turns], 1.0)], follower.clock)
        terms = [(follower.times[STARTS, turns], 1.0), (self.behind.lengths[turns], reach)]
        if self.steady and not reach.any():
            # The task that waited longest may be an earlier one, which has since been done.
            most = np.where(
                turns == 0, np.inf, (days + follower.shortest * (follower.crews == 1)).min()
            )
            terms.append((self.behind.takes[turns], days.min() - np.minimum(days, most[:, None])))
        return Moments(terms, follower.clock)

    def _out_of_turn(self) -> Terms:
        """The days of the awaited tasks that come after the awaited turn."""
        leader, follower, model = self.leader, self.follower, self.model
        shares = np.maximum(self.needs.shares, 0.0)
        turns, ahead = self.turns[:_FIRST_TURNS], self.awaited[:_FIRST_TURNS]
        waiting, awaited = np.nonzero(shares)
        late = model.boxes(np.zeros((len(turns), leader.size)), 1.0, SHARE_EASE)
        possible = turns[:, None] >= follower.leeway.turns[0, waiting]
        possible &= ahead[:, None] < leader.leeway.turns[1, awaited]
        turn, pair = np.nonzero(possible)
        two, one = waiting[pair], awaited[pair]
        terms = [
            (late[turn, one], 1.0),
            (self.behind.done[turns[turn], two], -shares[two, one]),
            (self.ahead.done[ahead[turn], one], shares[two, one]),
        ]
        model.rows(terms, 0.0, RowKind.LAZY)
        if self.shift:
            # Only one task is first, so there the tasks' chances add up.
            terms = [(self.behind.takes[:1], -shares.T), (self.ahead.done[ahead[0]], 1.0)]
            model.rows([(late[0], 1.0), *terms], 0.0, RowKind.LAZY)
        each = np.arange(len(self.turns))
        return [(model.sums([(late, leader.shortest)])[each % len(turns)], each < len(turns))]

    def _hold_early_work(self, days: float) -> None:
        """The same with time reversed: what waits for the leader's last tasks, and is early."""
        leader, follower, model, needs = self.leader, self.follower, self.model, self.needs
        last = min(leader.size - self.shift - 1, follower.size - follower.crews)
        turns = np.arange(max(last + 1 - _LAST_TURNS, 1), last + 1)
        if not len(turns) or (leader.crews > 1 and (self.least < 1).any()):
            return
        if follower.crews > 1 and (needs.reach.any() or not self.steady):
            return
        ahead, rest = turns + self.shift, 1 - needs.reach[:, None]
        rests = np.where(needs.at_start >= self.least, 1.0, rest * (needs.shares >= self.least))
        early = model.boxes(np.zeros((len(turns), follower.size)), 1.0, SHARE_EASE)
        two, one = np.nonzero(rests)
        weights = np.tile(rests[two, one], len(turns))
        terms = [
            (early[:, two].ravel(), 1.0),
            (self.behind.done[turns - 1][:, two].ravel(), -weights),
            (self.ahead.done[ahead - 1][:, one].ravel(), weights),
        ]
        model.rows(terms, 0.0, RowKind.LAZY)
        if self.shift and ahead[-1] == leader.size - 1:
            terms = [(self.ahead.takes[-1:], -rests), (self.behind.done[last - 1], -1.0)]
            model.rows([(early[-1], 1.0), *terms], -1.0, RowKind.LAZY)
        passed, room = self._passed(ahead), [(early, -follower.shortest / follower.crews)]
        if follower.crews == 1:
            room += [
                (follower.times[STARTS, turns], 1.0),
                (self.behind.lengths[turns], needs.reach),
            ]
        else:
            later = np.arange(follower.size) >= turns[:, None]
            room.append((follower.times[ENDS][None, -follower.crews :], 1 / follower.crews))
            room.append((self.behind.days[None], later / -follower.crews))
        self.crossings.keep_after(Moments(room, follower.clock), passed, days)

    def _share_the_late_work(self, reached: Moments, late: Terms, days: float) -> None:
        """The leader's crews have done all the work up to the awaited turn, and the late work."""
        leader, model = self.leader, self.model
        work = [
            (each[self.awaited], -1.0) for each in (leader.waited, model.running(self.ahead.days))
        ]
        terms = [(values, leader.crews * np.asarray(x)) for values, x in reached.terms]
        terms += [*work, *((values, -np.asarray(x, float)) for values, x in late)]
        enough = self.awaited >= leader.crews - 1
        model.rows(terms, np.where(enough, leader.crews * days, -NEVER))

    def _wait_longer_in_mid_site(self, reached: Moments, passed: Moments, days: float) -> None:
        """Unless the tasks so far are just those at one end of the site, they wait for one more."""
        leader, follower = self.leader, self.follower
        more = self.awaited < leader.size - 1
        after = np.minimum(self.awaited + 1, leader.size - 1)
        terms, total = list(passed.terms), 0.0
        for turns, share in ((self.awaited, 1 - self.least), (after, self.least)):
            most = float(np.quantile(share * leader.shortest, 0.75))
            extra = np.minimum(share * leader.shortest, most)
            terms.append((self.ahead.takes[turns], more[:, None] * extra))
            total += most
        terms.append((self.behind.anchored[:, self.turns].T, -total * more[:, None]))
        if self.steady or (leader.clock is follower.clock and not days):
            self.crossings.keep_after(reached, Moments(terms, leader.clock), days)
