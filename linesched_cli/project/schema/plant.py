"""What work types and activities have in common: the resources that they use, and their risk."""

from typing import Annotated

from pydantic import Discriminator, Tag

from linesched_cli.project.schema.values import (
    MAP,
    ONE,
    Amount,
    ById,
    Id,
    Section,
    Share,
    Text,
    shape,
)


class Resource(Section):
    """Something that several kinds of work draw on: cranes, labour, an asphalt plant's output.
    With neither `limit` nor `cost_per_peak`, it is only counted and drawn."""

    id: Id
    """The resource's short name."""
    name: Text | None = None
    """A longer name for charts and reports."""
    unit: Text | None = None
    """Its unit, as a label."""
    limit: Amount | None = None
    """The most that may be in use at one time."""
    cost_per_peak: Amount = 0.0
    """Paid for each unit of the most that is ever in use, which levels it."""


class UseBySpeed(Section):
    """A use that grows with the speed of the work, such as tonnes of asphalt a day."""

    per_unit: Amount
    """The amount for each unit of quantity. A task takes this times its speed."""


Uses = ById[
    Annotated[
        Annotated[Amount, Tag(ONE)] | Annotated[UseBySpeed, Tag(MAP)],
        Discriminator(lambda value: MAP if shape(value) == MAP else ONE),
    ]
]


class Risk(Section):
    """How much shorter or longer work may take than planned. Its days are multiplied by a factor
    between `low` and `high`, of which 1 is the most likely (a triangular distribution)."""

    low: Amount = 1.0
    """The least factor, 1 or below: 0.8 is a fifth shorter."""
    high: Amount = 1.0
    """The greatest factor, 1 or above: 1.5 is half as long again."""
    shared: Share = 0.5
    """How much the tasks of one work type go wrong together, from 0 (each on its own) to 1."""
