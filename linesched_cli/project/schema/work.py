"""What is done: work types, with their speeds, crews and costs, and links between tasks."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, PlainValidator, Tag

from linesched_cli.project.schema.values import (
    LIST,
    MAP,
    ONE,
    OTHER,
    Amount,
    Crews,
    Days,
    Flag,
    Id,
    Ids,
    Listed,
    PerBlock,
    Section,
    Steps,
    TaskName,
    TaskPart,
    Text,
    hint,
    one_of,
    shape,
)

_ROUTES = ("free", "forward", "backward")
_RANGE_WORDS = {"min", "max", "initial", "minimum", "maximum"}


class SpeedRange(Section):
    """The speeds between which the solver chooses, in quantity per day for one crew."""

    min: PerBlock
    """The slowest speed."""
    max: PerBlock
    """The top speed."""
    initial: PerBlock | None = None
    """Where `iterate` starts, and the speed of the plan that savings are measured against.
    Default: the middle."""


def is_speed_range(value: Any) -> bool:
    """A map is a range, unless it gives a fixed speed by block."""
    return shape(value) == MAP and (not value or any(str(k).lower() in _RANGE_WORDS for k in value))


Speed = Annotated[
    Annotated[SpeedRange, Tag(OTHER)] | Annotated[PerBlock, Tag(ONE)],
    Discriminator(lambda value: OTHER if is_speed_range(value) else ONE),
]
Direction = Annotated[
    str, PlainValidator(one_of("route", *_ROUTES)), hint("word", enum=list(_ROUTES))
]
Route = Annotated[
    Annotated[Direction, Tag(ONE)] | Annotated[Listed[Id], Tag(LIST)],
    Discriminator(lambda value: LIST if shape(value) == LIST else ONE),
]


class Move(Section):
    """What a crew needs when its next task is neither in the same block nor in a neighbour. The
    gap is the distance between the nearest edges of the two blocks, along plus across."""

    days: Days = 0.0
    """Days for each move."""
    days_per_length: Days = 0.0
    """More days for each unit of the gap."""
    cost: Amount = 0.0
    """The cost of each move."""
    cost_per_length: Amount = 0.0
    """More cost for each unit of the gap."""


class WorkCost(Section):
    """What a work type costs. The terms add up."""

    per_speed: PerBlock = 0.0
    """Paid for each task, times its speed: the price of a larger gang or plant."""
    fixed: PerBlock = 0.0
    """Paid once for each task."""
    per_unit: PerBlock = 0.0
    """Paid for each unit of quantity."""
    per_unit_at_max: PerBlock | None = None
    """The unit price at top speed. It rises in a straight line from `per_unit` at the slowest."""
    per_day: PerBlock = 0.0
    """Paid for each day that a task takes."""
    per_crew: Amount = 0.0
    """Paid once for each crew that works."""
    idle_per_day: Amount = 0.0
    """Paid for each day that a crew neither works nor moves, between its first and last task."""


class WorkType(Section):
    """One kind of work. It has a task in each block where it has a quantity."""

    id: TaskPart
    """The work type's short name."""
    name: Text | None = None
    """A longer name for charts and reports."""
    unit: Text | None = None
    """The unit of its quantity, as a label."""
    quantity: PerBlock
    """How much there is to do. 0, or a block left out of a map, means no task there."""
    speed: Speed
    """Quantity per day for one crew: a range, or one fixed speed."""
    uniform_speed: Flag = False
    """All its tasks run at one speed."""
    after: Ids | None = None
    """The work types that it follows in every block, and so all that they follow. Default: the
    one listed before it. `[]` means none."""
    wait_after: PerBlock = 0.0
    """Time buffer: working days from its end to the start of any follower in that block."""
    wait_after_elapsed: PerBlock = 0.0
    """The same in calendar days, for curing that goes on over days off. Needs a `calendar`."""
    clear_blocks: Steps = 0
    """Space buffer, in steps from neighbour to neighbour. That near one of its tasks, the types
    that it follows end first, its followers start afterwards, and nothing else runs meanwhile."""
    route: Route = "free"
    """The order in which each crew takes its blocks: `free` (the solver chooses), `forward`,
    `backward`, or a list of all its blocks."""
    crews: Crews = 1
    """At most this many identical crews. The solver may leave some unused."""
    shares_crews_with: Id | None = None
    """The work type whose crews do this work too. `crews`, `continuous`, `move`, `cost.per_crew`
    and `cost.idle_per_day` then belong to that type."""
    continuous: Flag = False
    """A crew never stands idle between its first and its last task."""
    move: Move | None = None
    """The time and cost of a jump to a distant block."""
    cost: WorkCost | None = None
    """Its prices."""


class Link(Section):
    """One task waits for another, as a fill waits for its cut."""

    before: TaskName = Field(alias="from")
    """The task that ends first."""
    after: TaskName = Field(alias="to")
    """The task that starts afterwards."""
    wait: Days = 0.0
    """Working days between the two."""
    wait_elapsed: Days = 0.0
    """Calendar days between the two. Needs a `calendar`."""
