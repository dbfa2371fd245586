"""The chain of work on which the end of the job depends most."""

from __future__ import annotations

from collections import defaultdict

from linesched_cli.schedule.multipliers import multipliers
from linesched_cli.schedule.result import Hold, Result, TaskLink


def valued_chain(result: Result) -> list[str]:
    """From a date or a report from site to the work that ends last, by the links on which a day
    is worth most. Empty if no day has a value.

    A crew that is put off to save idle pay has no slack either, but its chain leads nowhere.
    """
    found = multipliers(result)
    if found is None:
        return []
    works = found.network.runs.works
    idle = {gap.after.work: gap.rate for gap in found.network.gaps}
    # None stands for a date.
    arriving: dict[str, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
    for tie, flow in found.flows:
        if tie.after and flow > 0:
            is_crew = isinstance(tie.source, TaskLink) and tie.source.rule == "crew"
            before = None if isinstance(tie.source, Hold) or not tie.before else tie.before.work
            arriving[tie.after.work][before] += flow - idle.get(tie.after.work, 0.0) * is_crew

    def ways(name: str) -> list[str | None]:
        return sorted(arriving[name], key=arriving[name].__getitem__)

    end = found.network.targets[0][0].moment.work
    path, seen = [(end, ways(end))], {end}
    while path:
        name, left = path[-1]
        if name != end and (works[name].state != "planned" or left[-1:] == [None]):
            return [name for name, _ in reversed(path[1:])]
        if not left:
            path.pop()
        elif (before := left.pop()) is not None and before not in seen:
            seen.add(before)
            path.append((before, ways(before)))
    return []
