"""Changes to a project, each made on a copy and also spelled as values for `--set`."""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from linesched_cli.project.model import Project, WorkType

Settings = Mapping[str, Any]
"""From keys for `--set` to their new values. None removes a key."""


class Edit(NamedTuple):
    apply: Callable[[Project], Project]
    """Edits can be applied in any order. The copy's `document` is not kept up to date."""
    settings: Settings

    @property
    def changes(self) -> list[str]:
        pairs = self.settings.items()
        return [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in pairs]

    def spelled(self, settings: Settings) -> Edit:
        return self._replace(settings=settings)


def together(edits: Iterable[Edit]) -> Edit:
    """The settings come last first, so that removing an entry renumbers none that is still due."""
    every = list(edits)
    return Edit(
        lambda project: reduce(lambda changed, edit: edit.apply(changed), every, project),
        {key: value for edit in reversed(every) for key, value in edit.settings.items()},
    )


def of_project(**values: Any) -> Edit:
    return Edit(lambda project: replace(project, **values), values)


def of_entries(
    section: str, matches: Callable[[Any], bool], change: Callable[[Any], Any], settings: Settings
) -> Edit:
    """Changes the entries of one of the project's lists; those changed to None are left out."""

    def apply(project: Project) -> Project:
        entries = (change(old) if matches(old) else old for old in getattr(project, section))
        changes: dict[str, Any] = {section: tuple(new for new in entries if new is not None)}
        return replace(project, **changes)

    return Edit(apply, settings)


def of_items(section: str, ids: Collection[str], **values: Any) -> Edit:
    """For entries with ids, and fields that have the names of their keys."""
    settings = {f"{section}.{name}.{key}": value for name in ids for key, value in values.items()}
    return of_entries(
        section, lambda old: old.id in ids, lambda old: replace(old, **values), settings
    )


def of_work(work: WorkType, **values: Any) -> Edit:
    return of_items("work_types", [work.id], **values)


def of_crews(owner: str, **values: Any) -> Edit:
    """Changes a work type's crews, for all the work that they do."""
    return of_entries(
        "work_types",
        lambda work: work.crew_owner == owner,
        lambda work: replace(work, **values),
        {f"work_types.{owner}.{key}": value for key, value in values.items()},
    )


def of_options(section: str, owner: str, values: Mapping[str | None, Settings]) -> Edit:
    """Changes options of a work type or an activity, by their ids."""

    def change(old: Any) -> Any:
        options = (replace(option, **values.get(option.id, {})) for option in old.options)
        return replace(old, options=tuple(options))

    settings = {
        f"{section}.{owner}.options.{option}.{key}": value
        for option, own in values.items()
        for key, value in own.items()
    }
    return of_entries(section, lambda old: old.id == owner, change, settings)


def removal(section: str, entry: object, key: str) -> Edit:
    return of_entries(section, lambda old: old is entry, lambda _: None, {key: None})


def by_block(project: Project, work: WorkType, values: Iterable[Any]) -> Any:
    """A per-block value as it is written: one for all blocks with work, if that will do."""
    triples = zip(project.blocks, work.quantity, values, strict=True)
    own = {block.id: value for block, quantity, value in triples if quantity > 0}
    return own if len(set(own.values())) > 1 else next(iter(own.values()))


def written_day(project: Project, day: float, is_end: bool) -> float | str:
    """A date, where there is a calendar and the date means just that day."""
    calendar = project.calendar
    if calendar is None or day % 1 or day < is_end:
        return day
    return str(calendar.finish_date(day) if is_end else calendar.start_date(day))
