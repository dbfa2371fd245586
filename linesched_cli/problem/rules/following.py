"""Which work type follows which. Work types are given by index."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from linesched_cli.project.model import Project


class Following:
    def __init__(self, project: Project) -> None:
        self.leaders = [
            [project.type_index[leader] for leader in work.after] for work in project.work_types
        ]
        self.followers: list[list[int]] = [[] for _ in self.leaders]
        for follower, leaders in enumerate(self.leaders):
            for leader in leaders:
                self.followers[leader].append(follower)
        self.unrelated = [self._unrelated_to(work) for work in range(len(self.leaders))]
        """For each type, those that neither lead nor follow it, however far; itself too."""
        self._project = project
        self._ahead = [
            set(reach(self.leaders, w, lambda _: False)) for w in range(len(self.leaders))
        ]

    def may_share_a_block(self, one: int, two: int) -> bool:
        """One trails the other, or they are allowed side by side."""
        types = self._project.work_types
        for leader, follower in ((one, two), (two, one)):
            if leader in self._ahead[follower]:
                return types[follower].follow is not None
        return types[two].id in types[one].beside

    def _unrelated_to(self, work: int) -> list[int]:
        related = {
            other
            for steps in (self.leaders, self.followers)
            for other in reach(steps, work, lambda _: False)
        }
        return [other for other in range(len(self.leaders)) if other not in related]


def reach(steps: Sequence[Sequence[int]], origin: int, stops: Callable[[int], bool]) -> list[int]:
    """All that the steps lead to from `origin`, up to and including where `stops` says so."""
    found = list(steps[origin])
    seen = set(found)
    for here in found:
        if not stops(here):
            onward = [there for there in steps[here] if there not in seen]
            seen.update(onward)
            found += onward
    return found
