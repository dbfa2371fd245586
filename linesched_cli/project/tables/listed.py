"""The tables that a project file lists under `tables`."""

from __future__ import annotations

from contextlib import suppress

from linesched_cli.errors import InputError
from linesched_cli.project import limits
from linesched_cli.project.faults import refusal
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables.activities import activity_table, with_activities
from linesched_cli.project.tables.headers import Vocabulary
from linesched_cli.project.tables.quantities import Figures
from linesched_cli.project.tables.table import Table, options_at
from linesched_cli.project.tables.words import QUANTITY_ROLES
from linesched_cli.project.tree import KeyPath, Map, place_of


def with_tables(data: Map, naming: Map, sources: Sources) -> Map:
    """The data with the tables that `naming` lists laid over it."""
    listed = naming["tables"]
    keys: list[KeyPath] = [("tables",)]
    if isinstance(listed, list):
        keys = [("tables", index) for index in range(len(listed))]
    if len(keys) > limits.FILES:
        message = f"{len(keys)} tables are beyond the limit of {limits.FILES}"
        raise refusal(place_of(naming, "tables"), message, "tables")
    figures, of_activities = Figures(data), []
    vocabulary = Vocabulary(QUANTITY_ROLES, figures.work_types)
    for at in keys:
        if holds_activities(data, naming, at, vocabulary):
            of_activities.append(at)
        else:
            figures.take(Table(naming, at, vocabulary, sources))
    data = figures.laid_over(data, place_of(naming, "tables"))
    for at in of_activities:
        data = with_activities(data, activity_table(data, naming, at, sources))
    return data


def holds_activities(data: Map, naming: Map, at: KeyPath, quantities: Vocabulary) -> bool:
    """As the key `holds` says; or else if the table has days and no quantities."""
    if holds := options_at(naming, at).holds:
        return holds == "activities"
    with suppress(InputError):
        if any(m.role == "quantity" for m in Table(naming, at, quantities, Sources()).columns):
            return False
    with suppress(InputError):
        return activity_table(data, naming, at, Sources()).has("days", "days.min", "days.max")
    return False
