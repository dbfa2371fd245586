"""What the planner adds: pins, progress, and the tables that hold figures."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, PlainValidator, Tag

from linesched_cli.project.chainage import to_chainage
from linesched_cli.project.schema.values import (
    LIST,
    MAP,
    ONE,
    OTHER,
    Amount,
    ById,
    Chainage,
    Count,
    Date,
    Day,
    Days,
    Id,
    Listed,
    Number,
    OneWay,
    Positive,
    Section,
    Share,
    SignedDays,
    TaskName,
    Text,
    hint,
    one_of,
    shape,
    to_share,
    words,
)
from linesched_cli.project.text.scalars import narrow

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_DECIMALS = ("point", "comma")
_DATE_ORDERS = ("day-first", "month-first")

Delimiter = Annotated[
    str, PlainValidator(one_of("delimiter", *DELIMITERS)), hint("word", enum=list(DELIMITERS))
]
Decimal = Annotated[
    str, PlainValidator(one_of("decimal sign", *_DECIMALS)), hint("word", enum=list(_DECIMALS))
]
DateOrder = Annotated[
    str, PlainValidator(one_of("date order", *_DATE_ORDERS)), hint("word", enum=list(_DATE_ORDERS))
]
Crossing = Annotated[
    Literal["forward", "backward", "none"], *words("direction", "forward", "backward", "none")
]
RowUse = Annotated[str, *words("use of a row", "keep", "ignore")]
Contents = Annotated[str, *words("kind of table", "quantities", "activities")]
_one_or_map = Discriminator(lambda value: MAP if shape(value) == MAP else ONE)


class Table(Section):
    """A CSV or xlsx table. Its file name is enough, unless a message asks for one of the rest."""

    file: Text
    """The file, relative to the project file that names it."""
    sheet: Text | None = None
    """The sheet of a workbook. Default: the only one that holds such a table."""
    columns: dict[Text, Text] = Field(default={})
    """What a header means, where it is not one of the usual names: `{Section: block, Cut m3:
    earthworks, Checked by: ignore}`."""
    decimal: Decimal | None = None
    """The decimal sign, `point` or `comma`, where the numbers do not show it."""
    dates: DateOrder | None = None
    """`day-first` or `month-first`, where the dates do not show it."""
    delimiter: Delimiter | None = None
    """What separates the cells of a CSV file: `comma`, `semicolon`, `tab` or `bar`."""
    encoding: Text | None = None
    """The encoding of a CSV file, such as `shift-jis`, where it cannot be told."""
    rows: dict[Text, RowUse] = Field(default={})
    """Rows to `keep` or `ignore`, by name or number, where a total or a hidden row is misjudged:
    `{Razem: ignore, 17: keep}`."""
    convert: dict[Text, dict[Text, Positive]] = Field(default={})
    """By work type, how many of its own unit one of the table's is, where that cannot be known:
    `{fill: {t: 0.5}}`."""
    holds: Contents | None = None
    """`quantities` or `activities`. Default: activities if it has days and no quantities."""
    header_row: Count | None = None
    """The number of the row that holds the headers, where it is not found."""


TableOrFile = Annotated[Annotated[Text, Tag(ONE)] | Annotated[Table, Tag(MAP)], _one_or_map]


class Pin(Section):
    """A decision that the solver must plan around: a `task` with what is fixed about it, or an
    `order`. It lapses for work that has started."""

    task: TaskName | None = None
    """The task or activity that is pinned."""
    start: Day | None = None
    """It starts exactly then. A date means its start."""
    speed: Positive | None = None
    """It runs at this speed, which lies within its range."""
    crew: Text | None = None
    """This crew does it: a number from 1, or a name such as `paving-2`."""
    option: Id | None = None
    """It is done by this option."""
    direction: OneWay | None = None
    """Its front crosses the block `forward` or `backward`, where its direction is `free`."""
    days: Days | None = None
    """An activity takes this many days of work, which lie within its range."""
    order: Listed[Text] | None = None
    """Tasks and activities, each of which ends before the next starts; with `work_type`, its
    blocks."""
    work_type: Id | None = None
    """The work type whose blocks `order` lists; or, with `option`, all of whose tasks take that."""


class Actual(Section):
    """A task or activity that has started. It stays as reported, even where it broke a rule."""

    task: TaskName
    """The task or activity."""
    start: Day | None = None
    """When it started. A date means its start. Default: an estimate."""
    finish: Day | None = None
    """When it finished, if it has. A date means its end."""
    remaining: Positive | None = None
    """The quantity left, if it is under way; of an activity, the days of work."""
    remaining_days: Positive | None = None
    """Or the days left, at the baseline's speed or else the initial one."""
    done: Amount | None = None
    """Or the quantity done."""
    complete: Share | None = None
    """Or the share done, such as `60%`."""
    reached: Chainage | None = None
    """Or the chainage that its front has reached."""
    crew: Text | None = None
    """Its crew, by number or name. Default: its crew in the baseline, or else the first."""
    option: Id | None = None
    """Its option. Default: the baseline's, or else that of its crew's other tasks, or the first."""
    direction: Crossing | None = None
    """`forward`, `backward` or `none`. Default: the baseline's, or else its work type's, or the
    way in which its crew travelled."""


class Front(Section):
    """How far a work type has got. The tasks behind it count as finished, on estimated dates."""

    end: Chainage | None = Field(default=None, alias="to")
    """The chainage that it has reached."""
    begin: Chainage | None = Field(default=None, alias="from")
    """Where it set out. Default: where its route begins, or that of the zone that holds `to`."""
    complete: Share | None = None
    """In place of `to`: the share done of its whole quantity, taken along its route."""
    start: Day | None = None
    """When it set out. A date means its start. Default: an estimate."""
    finish: Day | None = None
    """When it got there, if it has stood still since. A date means its end."""
    crew: Text | None = None
    """Its crew, by number or name. Default: as in the baseline, or else the first."""


def _to_front(value: Any) -> Front:
    is_share = isinstance(value, str) and narrow(value).endswith("%")
    if is_share:
        return Front(complete=to_share(value))
    return Front.model_validate({"to": to_chainage(value)})


OneFront = Annotated[
    Annotated[
        Any, PlainValidator(_to_front), hint("chainage or %", type=["string", "number"]), Tag(ONE)
    ]
    | Annotated[Front, Tag(MAP)],
    _one_or_map,
]
Fronts = Annotated[
    Annotated[OneFront, Tag(OTHER)] | Annotated[Listed[OneFront], Tag(LIST)],
    Discriminator(lambda value: LIST if shape(value) == LIST else OTHER),
]


class Planned(Section):
    """A task or activity of the earlier plan, as its result file has it."""

    task: TaskName
    """The task or activity."""
    start: SignedDays
    """In that plan's working days, like `finish`."""
    finish: Days
    """When it was to end."""
    start_date: Date | None = None
    """With `finish_date`, it keeps the plan on its dates where the calendar has changed."""
    finish_date: Date | None = None
    """The last date worked."""
    crew: Text | None = None
    """A task's crew."""
    speed: Positive | None = None
    """A task's speed."""
    days: Days | None = None
    """An activity's days of work."""
    option: Id | None = None
    """Its option."""
    direction: Crossing | None = None
    """A task's direction."""


class Figures(Section):
    """An earlier plan."""

    cost: Number
    """Its total cost."""
    duration: Days
    """Its duration in working days."""
    work: Listed[Planned] = Field(default=[])
    """Its tasks and activities. Naming a result file fills this in."""


Baseline = Annotated[Annotated[Text, Tag(ONE)] | Annotated[Figures, Tag(MAP)], _one_or_map]


class Progress(Section):
    """What has happened so far. The solver plans the rest."""

    date: Day
    """The status day: all that is not reported happens from here on. A date means its start."""
    tasks: Listed[Actual] = Field(default=[])
    """The tasks that are finished or under way."""
    reached: ById[Fronts] = Field(default={})
    """By work type, the chainage that it has reached or the percentage done: `{trench: 9+150,
    welding: 35%}`. A list gives several fronts. An entry in `tasks` wins over it."""
    table: TableOrFile | None = None
    """A table of more such tasks or fronts."""
    baseline: Baseline | None = None
    """The earlier plan to measure against: its result file, or its figures."""
