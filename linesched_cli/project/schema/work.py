"""What is done: work types, with their speeds, crews and costs, and links between tasks."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from linesched_cli.project.model import LinkType
from linesched_cli.project.schema.plant import Risk, Uses
from linesched_cli.project.schema.values import (
    LIST,
    MAP,
    ONE,
    OTHER,
    Amount,
    ById,
    Crews,
    Day,
    Days,
    Flag,
    Hired,
    Id,
    Ids,
    Listed,
    PerBlock,
    Section,
    SignedDays,
    Steps,
    TaskName,
    TaskPart,
    Text,
    hint,
    shape,
    words,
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
_DIRECTIONS = ("forward", "backward", "free", "none")
_WORD = {"enum": list(_DIRECTIONS)}
Direction = Annotated[str, *words("direction", *_DIRECTIONS)]
Directions = Annotated[
    Annotated[Direction, Tag(ONE)]
    | Annotated[Listed[Direction], Tag(LIST)]
    | Annotated[ById[Direction], Tag(MAP)],
    Discriminator(shape),
    hint(
        "per-block word",
        anyOf=[
            _WORD,
            {"type": "array", "items": _WORD},
            {"type": "object", "additionalProperties": _WORD},
        ],
    ),
]
Route = Annotated[
    Annotated[str, *words("route", *_ROUTES), Tag(ONE)] | Annotated[Listed[Id], Tag(LIST)],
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
    """Paid for each day on which a task is worked."""
    per_crew: Amount = 0.0
    """Paid once for each crew that works."""
    idle_per_day: Amount = 0.0
    """Paid for each day that a crew neither works nor moves, between its first and last task."""
    stand_down: Amount | None = None
    """The price of sending a crew away and fetching it back. Each gap between two of its tasks
    costs this or the idle pay, whichever is less. It does not lift `continuous`."""


class Option(Section):
    """A gang that could be hired. Each crew that works is of one option for the whole job."""

    id: Id
    """The option's short name."""
    name: Text | None = None
    """A longer name for reports."""
    speed: Speed
    """Quantity per day for one such crew: a range, or one fixed speed."""
    cost: WorkCost | None = None
    """Terms that replace the work type's terms of the same name."""
    uses: Uses | None = None
    """Replaces the work type's `uses`."""
    count: Hired | None = None
    """At most this many crews of this option, over all zones. Default: no limit."""
    available: Day | None = None
    """Its tasks start no sooner. A date means its start."""
    until: Day | None = None
    """Its tasks finish no later. A date means its end."""


class Follow(Section):
    """How closely a work type may trail each type that it follows, directly or not. It need not
    wait for a block to be finished."""

    distance: Amount = 0.0
    """It reaches a point only once the other has left every point nearer than this, on either
    side and in any block. On a planar site, only blocks that overlap `across` count."""
    days: Days = 0.0
    """It reaches a point at least this long after the other left it; or the other's `wait_after`,
    if that is longer."""


class KeepUp(Section):
    """How far a work type may fall behind another."""

    leader: Id = Field(alias="with")
    """The other work type."""
    days: Days | None = None
    """It leaves each point at most this long after the other left it."""
    distance: Amount | None = None
    """The other reaches no point while this type has yet to leave one more than this far behind
    it. Both need the same `route`, `forward` or `backward`, which no zone overrides."""


def _one_or_more(value: Any) -> Any:
    return [value] if shape(value) == MAP else value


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
    speed: Speed | None = None
    """Quantity per day for one crew: a range, or one fixed speed. **Required**, unless it has
    `options`."""
    options: Listed[Option] | None = None
    """In place of `speed`: the gangs that could be hired, among which the solver chooses. Not
    for a type that shares crews, either way round."""
    uniform_speed: Flag = False
    """All its tasks run at one speed; with `options`, at one speed for each option."""
    after: Ids | None = None
    """The work types that it follows in every block, and so all that they follow. Default: the
    one listed before it. `[]` means none."""
    follow: Follow | None = None
    """It trails the types that it follows, and does not wait for them to finish a block."""
    keep_up: Annotated[Listed[KeepUp], BeforeValidator(_one_or_more)] = Field(default=[])
    """Limits on how far it falls behind other types."""
    beside: Ids = Field(default=[])
    """Work types that may be in a block at the same time as this one, where neither follows the
    other. It holds both ways."""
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
    direction: Directions | None = None
    """The way in which a task's front crosses its block: `forward` (rising chainage), `backward`,
    `free` (the solver chooses), or `none` (it holds the whole block from start to finish).
    Default: the route that holds there, if that is `forward` or `backward`; else `free`."""
    crews: Crews = 1
    """At most this many identical crews. The solver may leave some unused."""
    shares_crews_with: Id | None = None
    """The work type whose crews do this work too. `crews`, `continuous`, `move`, `cost.per_crew`,
    `cost.idle_per_day` and `cost.stand_down` then belong to that type."""
    continuous: Flag = False
    """A crew never stands idle between its first and its last task."""
    move: Move | None = None
    """The time and cost of a jump to a distant block."""
    cost: WorkCost | None = None
    """Its prices."""
    uses: Uses = Field(default={})
    """What a task takes of each resource from its start to its finish, pauses included: an amount,
    or so much for each unit of its speed, as in `{crane: 1, asphalt: {per_unit: 2.4}}`."""
    calendar: Id | None = None
    """The one of `calendars` on which it is worked. Default: `calendar.crews`."""
    risk: Risk | None = None
    """In place of the project's `risk`."""


class Link(Section):
    """One task or activity waits for another, as a fill waits for its cut. A link lifts no other
    rule."""

    before: TaskName = Field(alias="from")
    """The task or activity that comes first."""
    after: TaskName = Field(alias="to")
    """The one that waits for it."""
    type: Annotated[LinkType, *words("link type", "FS", "SS", "FF", "SF")] = "FS"
    """From the first one's start or finish to the second one's: `FS`, `SS`, `FF` or `SF`."""
    wait: SignedDays = 0.0
    """At least this many working days lie between the two moments. It may be negative."""
    wait_elapsed: Days = 0.0
    """The same in calendar days, and not negative. Needs a `calendar`."""
    max_wait: SignedDays | None = None
    """At most this many working days lie between the two moments."""
