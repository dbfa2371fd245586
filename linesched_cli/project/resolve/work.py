"""Work types, with their per-block values spelled out."""

from __future__ import annotations

from collections.abc import Sequence

from linesched_cli.project.model import Follow, Move, PerBlock, WorkType
from linesched_cli.project.resolve.cycles import refuse_loop
from linesched_cli.project.resolve.gangs import CREW_TERMS, Terms
from linesched_cli.project.resolve.plant import build_risk
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import work as schema
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing


def build_work_types(scope: Scope, written: Sequence[schema.WorkType]) -> tuple[WorkType, ...]:
    scope.unique(("work_types",), "work type", [work.id for work in written])
    quantities = [
        scope.per_block(("work_types", index, "quantity"), work.quantity)
        for index, work in enumerate(written)
    ]
    scope.quantities = {work.id: amounts for work, amounts in zip(written, quantities, strict=True)}
    owners = _crew_owners(scope, written)
    built = tuple(
        _Builder(scope, index, work, quantities[index]).build(
            written[index - 1].id if index else None, owners[index]
        )
        for index, work in enumerate(written)
    )
    if len(scope.quantities) == len(built):
        after = {work.id: work.after for work in built}
        advice = ". Without `after`, a work type follows the one listed before it"
        implied = any(work.after is None for work in written[1:])
        refuse_loop(scope, "work_types", "after", after, "follows", advice if implied else "")
    return built


def _crew_owners(scope: Scope, written: Sequence[schema.WorkType]) -> list[schema.WorkType]:
    """For each work type, the one at the end of its chain of `shares_crews_with`."""
    by_id = {work.id: work for work in written}
    shares: dict[str, tuple[str, ...]] = dict.fromkeys(by_id, ())
    for index, work in enumerate(written):
        path, other = ("work_types", index, "shares_crews_with"), work.shares_crews_with
        if other is not None and scope.exists(path, "work type", other, by_id):
            shares[work.id] = (other,)
            if hires := next((w for w in (work, by_id[other]) if w.options), None):
                message = f"{hires.id} has `options`, and crews with options cannot be shared"
                scope.fault(path, f"{message}; let both use a resource with a limit instead")
    if refuse_loop(scope, "work_types", "shares_crews_with", shares, "uses the crews of"):
        return list(written)

    def owner(work: schema.WorkType) -> schema.WorkType:
        while shares[work.id]:
            work = by_id[shares[work.id][0]]
        return work

    return [owner(work) for work in written]


class _Builder:
    def __init__(self, scope: Scope, index: int, work: schema.WorkType, quantity: PerBlock) -> None:
        self.scope = scope
        self.path: KeyPath = ("work_types", index)
        self.work = work
        self.quantity = quantity
        self.terms = Terms(scope, self.path, work, quantity)
        self.tasks = self.terms.tasks

    def build(self, listed_before: str | None, owner: schema.WorkType) -> WorkType:
        work, cost = self.work, self.work.cost or schema.WorkCost()
        crew_cost, move = owner.cost or schema.WorkCost(), owner.move or schema.Move()
        if work.shares_crews_with is not None:
            self._refuse_crew_keys(cost)
        own, options = self.terms.gangs()
        return WorkType(
            id=work.id,
            name=work.name or work.id,
            unit=work.unit or "",
            quantity=self.quantity,
            speed_min=own.speed_min,
            speed_max=own.speed_max,
            speed_initial=own.speed_initial,
            uniform_speed=work.uniform_speed,
            after=self._after(listed_before),
            wait_after=self._wait("wait_after"),
            wait_after_elapsed=self._wait("wait_after_elapsed"),
            clear_blocks=work.clear_blocks,
            route=self._route(),
            crew_owner=owner.id,
            crews=owner.crews,
            continuous=owner.continuous,
            move=Move(move.days, move.days_per_length, move.cost, move.cost_per_length),
            per_crew=crew_cost.per_crew,
            idle_per_day=crew_cost.idle_per_day,
            stand_down=crew_cost.stand_down,
            per_speed=own.per_speed,
            fixed=own.fixed,
            per_unit=own.per_unit,
            per_unit_at_max=own.per_unit_at_max,
            per_day=own.per_day,
            follow=self._follow(),
            options=options,
            uses=own.uses,
            calendar=self.scope.crew_calendar((*self.path, "calendar"), work.calendar),
            risk=build_risk(self.scope, (*self.path, "risk"), work.risk),
        )

    def _follow(self) -> Follow | None:
        if (follow := self.work.follow) is None:
            return None
        self.scope.day((*self.path, "follow", "days"), follow.days)
        return Follow(follow.distance, follow.days)

    def _refuse_crew_keys(self, cost: schema.WorkCost) -> None:
        given: list[KeyPath] = [
            *((k,) for k in ("crews", "continuous", "move") if k in self.work.model_fields_set),
            *(("cost", k) for k in CREW_TERMS if k in cost.model_fields_set),
        ]
        for keys in given:
            owner = self.work.shares_crews_with
            message = f"this work uses the crews of {owner}, so set `{keys[-1]}` there"
            self.scope.fault((*self.path, *keys), message)

    def _after(self, listed_before: str | None) -> tuple[str, ...]:
        if self.work.after is None:
            return () if listed_before is None else (listed_before,)
        path = (*self.path, "after")
        return self.scope.ids(path, "work type", self.work.after, self.scope.quantities)

    def _wait(self, key: str) -> PerBlock:
        wait, most = (
            self.scope.per_block((*self.path, key), getattr(self.work, key)),
            self.scope.most_days,
        )
        self.terms.refuse(
            (key,),
            (b for b in self.tasks if wait[b] > most),
            lambda b: f"{wait[b]:g} is beyond the limit of {most:,} days",
        )
        if key == "wait_after_elapsed" and any(wait):
            self.scope.need_calendar((*self.path, key), "a wait in calendar days")
        return wait

    def _route(self) -> tuple[str, ...] | None:
        route, path = self.work.route, (*self.path, "route")
        forward = dict.fromkeys(self.scope.block_ids[block] for block in self.tasks)
        if isinstance(route, str):
            return None if route == "free" else tuple(forward)[:: 1 if route == "forward" else -1]
        listed = dict.fromkeys(self.scope.ids(path, "block", route, self.scope.blocks))
        missing = [block for block in forward if block not in listed]
        if missing and len(listed) == len(route):
            self.scope.fault(path, f"the route leaves out {listing(missing)}; list all its blocks")
        return tuple(block for block in listed if block in forward)
