"""The speeds and prices of a work type, and of each of its options."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from linesched_cli.project import limits
from linesched_cli.project.faults import unknown
from linesched_cli.project.model import Option, PerBlock
from linesched_cli.project.resolve.plant import build_uses
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import work as schema
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing

CREW_TERMS = ("per_crew", "idle_per_day", "stand_down")


class Terms:
    """Reads the terms at one path: that of a work type, or of one of its options."""

    def __init__(
        self, scope: Scope, path: KeyPath, work: schema.WorkType, quantity: PerBlock
    ) -> None:
        self.scope = scope
        self.path = path
        self.work = work
        self.quantity = quantity
        self.tasks = [block for block, amount in enumerate(quantity) if amount]

    def gangs(self) -> tuple[Option, tuple[Option, ...]]:
        """The work type's own terms, at speeds that span those of its options; and the options."""
        work, nothing = self.work, (0.0,) * len(self.quantity)
        self.scope.one_or_options(self.path, "speed", work.speed, work.options)
        any_speed = (1.0,) * len(self.quantity)
        speeds = (any_speed,) * 3 if work.speed is None else self._speeds(work.speed)
        uses = build_uses(self.scope, (*self.path, "uses"), work.uses)
        free = Option(None, work.name or work.id, *speeds, *(nothing,) * 5, uses=uses)
        own = self._priced(free, work.cost)
        options = tuple(
            Terms(self.scope, (*self.path, "options", at), work, self.quantity)._option(own, option)
            for at, option in enumerate(work.options or ())
        )
        if options:
            own = replace(
                own,
                speed_min=tuple(map(min, zip(*(o.speed_min for o in options), strict=True))),
                speed_max=tuple(map(max, zip(*(o.speed_max for o in options), strict=True))),
                speed_initial=options[0].speed_initial,
            )
        return own, options

    def refuse(self, keys: KeyPath, blocks: Iterable[int], why: Callable[[int], str]) -> bool:
        """One fault for all the blocks that have it, in the figures of the first."""
        faulty = list(blocks)
        if faulty:
            names = [self.scope.block_ids[block] for block in faulty]
            self.scope.fault((*self.path, *keys), f"{why(faulty[0])} (in {listing(names, 3)})")
        return bool(faulty)

    def _option(self, own: Option, written: schema.Option) -> Option:
        scope, path = self.scope, self.path
        low, high, initial = self._speeds(written.speed)
        available = scope.day((*path, "available"), written.available or 0.0) or 0.0
        until = None if written.until is None else scope.day((*path, "until"), written.until, True)
        if until is not None and until < available:
            scope.fault((*path, "until"), "`until` is before `available`")
        uses = written.uses
        option = replace(
            own,
            id=written.id,
            name=written.name or written.id,
            speed_min=low,
            speed_max=high,
            speed_initial=initial,
            uses=own.uses if uses is None else build_uses(scope, (*path, "uses"), uses),
            count=written.count,
            available=available,
            until=until,
        )
        return self._priced(option, written.cost)

    def _priced(self, gang: Option, cost: schema.WorkCost | None) -> Option:
        """The gang with each term that is written in place of the one that it has."""
        if cost is None:
            return gang
        given = cost.model_fields_set

        def term(key: str, default: PerBlock = ()) -> PerBlock:
            if key not in given:
                return getattr(gang, key)  # type: ignore[no-any-return]
            return self.scope.per_block((*self.path, "cost", key), getattr(cost, key), default)

        low = term("per_unit")
        high = term("per_unit_at_max", low)
        if "per_unit_at_max" not in given:
            # The work type's price at top speed holds for an option only if it has a range.
            has_one = self.work.cost is not None and self.work.cost.per_unit_at_max is not None
            high = high if has_one and gang.speed_min != gang.speed_max else low
        self.refuse(
            ("cost", "per_unit_at_max"),
            (b for b in self.tasks if high[b] < low[b]),
            lambda b: f"{high[b]:g} is below per_unit ({low[b]:g}); speed cannot lower the price",
        )
        return replace(
            gang,
            per_speed=term("per_speed"),
            fixed=term("fixed"),
            per_unit=low,
            per_unit_at_max=tuple(map(max, low, high)),
            per_day=term("per_day"),
            **{key: getattr(cost, key) for key in CREW_TERMS if key in given},
        )

    def _speeds(self, speed: schema.Speed) -> tuple[PerBlock, PerBlock, PerBlock]:
        path = (*self.path, "speed")
        if isinstance(speed, schema.SpeedRange):
            low = self.scope.per_block((*path, "min"), speed.min)
            high = self.scope.per_block((*path, "max"), speed.max)
            middle = tuple((a + b) / 2 for a, b in zip(low, high, strict=True))
            initial = self.scope.per_block((*path, "initial"), speed.initial, middle)
            self._check_speeds(("speed", "min"), ("speed", "max"), low, high, initial)
            return low, high, initial
        if isinstance(speed, dict) and not speed.keys() & self.scope.blocks:
            for key in speed:  # More likely a misspelt range than blocks.
                known = [*schema.SpeedRange.model_fields, *self.scope.blocks]
                self.scope.fault((*path, key), unknown("key", key, known))
            self.scope.faults.mended.add(path)
        fixed = self.scope.per_block(path, speed)
        self._check_speeds(("speed",), ("speed",), fixed, fixed, fixed)
        return fixed, fixed, fixed

    def _check_speeds(
        self, low_key: KeyPath, high_key: KeyPath, low: PerBlock, high: PerBlock, initial: PerBlock
    ) -> None:
        tasks, no_speed = self.tasks, "a task needs a speed above 0"
        if (
            self.refuse(low_key, (b for b in tasks if not low[b]), lambda _: no_speed)
            or self.refuse(high_key, (b for b in tasks if not high[b]), lambda _: no_speed)
            or self.refuse(
                low_key,
                (b for b in tasks if low[b] > high[b]),
                lambda b: f"min ({low[b]:g}) is above max ({high[b]:g})",
            )
        ):
            return
        self.refuse(
            ("speed", "initial"),
            (b for b in tasks if not low[b] <= initial[b] <= high[b]),
            lambda b: f"{initial[b]:g} is outside the range from {low[b]:g} to {high[b]:g}",
        )
        self._check_durations(low_key, high_key, low, high)
        if self.work.uniform_speed and tasks:
            needs, allows = max(tasks, key=low.__getitem__), min(tasks, key=high.__getitem__)
            if low[needs] > high[allows]:
                names = self.scope.block_ids
                self.scope.fault(
                    (*self.path[:2], "uniform_speed"),
                    f"no one speed fits: {names[needs]} needs at least {low[needs]:g}, and"
                    f" {names[allows]} allows at most {high[allows]:g}",
                )

    def _check_durations(
        self, low_key: KeyPath, high_key: KeyPath, low: PerBlock, high: PerBlock
    ) -> None:
        amount, most = self.quantity, self.scope.most_days

        def takes(block: int, speed: PerBlock, limit: str) -> str:
            return (
                f"a quantity of {amount[block]:g} at a speed of {speed[block]:g} takes"
                f" {amount[block] / speed[block]:.3g} days, {limit}; check the units"
            )

        too_long = self.refuse(
            low_key,
            (b for b in self.tasks if amount[b] / low[b] > most),
            lambda b: takes(b, low, f"beyond the limit of {most:,}"),
        )
        self.refuse(
            high_key,
            (b for b in self.tasks if amount[b] / high[b] < limits.SHORTEST_TASK),
            lambda b: takes(b, high, f"below the limit of {limits.SHORTEST_TASK:g}"),
        )
        total = sum(amount[b] / high[b] for b in self.tasks)
        if total > most and not too_long:
            message = (
                f"this work takes {total:,.0f} days at top speed, beyond the limit of {most:,}"
            )
            self.scope.fault((*self.path, *high_key), f"{message}; check the units")
