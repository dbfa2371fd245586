"""Work types, with their per-block values spelled out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from linesched_cli.project import limits
from linesched_cli.project.faults import unknown
from linesched_cli.project.model import Move, PerBlock, WorkType
from linesched_cli.project.resolve.cycles import refuse_loop
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import work as schema
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing


def build_work_types(scope: Scope, written: Sequence[schema.WorkType]) -> tuple[WorkType, ...]:
    scope.unique("work_types", "work type", [work.id for work in written])
    quantities = [
        scope.per_block(("work_types", index, "quantity"), work.quantity)
        for index, work in enumerate(written)
    ]
    scope.quantities = {work.id: amounts for work, amounts in zip(written, quantities, strict=True)}
    if not any(map(any, quantities)):
        scope.fault(("work_types",), "there is no task: every quantity is 0")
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
        self.tasks = [block for block, amount in enumerate(quantity) if amount]

    def build(self, listed_before: str | None, owner: schema.WorkType) -> WorkType:
        work, cost = self.work, self.work.cost or schema.WorkCost()
        crew_cost, move = owner.cost or schema.WorkCost(), owner.move or schema.Move()
        if work.shares_crews_with is not None:
            self._refuse_crew_keys(cost)
        slowest, fastest, initial = self._speeds()
        per_unit, per_unit_at_max = self._unit_prices(cost)
        return WorkType(
            id=work.id,
            name=work.name or work.id,
            unit=work.unit or "",
            quantity=self.quantity,
            speed_min=slowest,
            speed_max=fastest,
            speed_initial=initial,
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
            per_speed=self.scope.per_block((*self.path, "cost", "per_speed"), cost.per_speed),
            fixed=self.scope.per_block((*self.path, "cost", "fixed"), cost.fixed),
            per_unit=per_unit,
            per_unit_at_max=per_unit_at_max,
            per_day=self.scope.per_block((*self.path, "cost", "per_day"), cost.per_day),
        )

    def _refuse(self, keys: KeyPath, blocks: Iterable[int], why: Callable[[int], str]) -> bool:
        """One fault for all the blocks that have it, in the figures of the first."""
        faulty = list(blocks)
        if faulty:
            names = [self.scope.block_ids[block] for block in faulty]
            self.scope.fault((*self.path, *keys), f"{why(faulty[0])} (in {listing(names, 3)})")
        return bool(faulty)

    def _refuse_crew_keys(self, cost: schema.WorkCost) -> None:
        given: list[KeyPath] = [
            *((k,) for k in ("crews", "continuous", "move") if k in self.work.model_fields_set),
            *(("cost", k) for k in ("per_crew", "idle_per_day") if k in cost.model_fields_set),
        ]
        for keys in given:
            owner = self.work.shares_crews_with
            message = f"this work uses the crews of {owner}, so set `{keys[-1]}` there"
            self.scope.fault((*self.path, *keys), message)

    def _speeds(self) -> tuple[PerBlock, PerBlock, PerBlock]:
        speed, path = self.work.speed, (*self.path, "speed")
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
            self._refuse(low_key, (b for b in tasks if not low[b]), lambda _: no_speed)
            or self._refuse(high_key, (b for b in tasks if not high[b]), lambda _: no_speed)
            or self._refuse(
                low_key,
                (b for b in tasks if low[b] > high[b]),
                lambda b: f"min ({low[b]:g}) is above max ({high[b]:g})",
            )
        ):
            return
        self._refuse(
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
                    (*self.path, "uniform_speed"),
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

        too_long = self._refuse(
            low_key,
            (b for b in self.tasks if amount[b] / low[b] > most),
            lambda b: takes(b, low, f"beyond the limit of {most:,}"),
        )
        self._refuse(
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

    def _unit_prices(self, cost: schema.WorkCost) -> tuple[PerBlock, PerBlock]:
        path = (*self.path, "cost")
        low = self.scope.per_block((*path, "per_unit"), cost.per_unit)
        high = self.scope.per_block((*path, "per_unit_at_max"), cost.per_unit_at_max, low)
        self._refuse(
            ("cost", "per_unit_at_max"),
            (b for b in self.tasks if high[b] < low[b]),
            lambda b: f"{high[b]:g} is below per_unit ({low[b]:g}); speed cannot lower the price",
        )
        return low, tuple(map(max, low, high))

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
        self._refuse(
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
