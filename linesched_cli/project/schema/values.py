"""The kinds of value that keys take, and the base of every section."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from functools import partial
from itertools import islice
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    PlainValidator,
    Tag,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)

from linesched_cli.project import limits
from linesched_cli.project.chainage import to_chainage
from linesched_cli.project.faults import shown, unknown
from linesched_cli.project.text import scalars

ONE, LIST, MAP, OTHER = SHAPES = ("<one>", "<list>", "<map>", "<other>")
"""The tags of the ways to write one key. pydantic puts them into the path of an error."""


_BATCH = 64
_TOP_PACE = 10


def _in_batches(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Stop at the first batch with faults: a million of them would fill the memory."""
    if not isinstance(value, list | dict) or len(value) <= _BATCH:
        return validate(value)
    kind: Any = dict if isinstance(value, dict) else list
    items = list(value.items()) if isinstance(value, dict) else value
    valid: Any = kind()
    for start in range(0, len(items), _BATCH):
        try:
            batch = validate(kind(items[start : start + _BATCH]))
        except ValidationError:
            # Again from the top, so that the faults have their true positions.
            return validate(kind(items[: start + _BATCH]))
        (valid.update if kind is dict else valid.extend)(batch)
    return valid


Item = TypeVar("Item")
Listed = Annotated[list[Item], WrapValidator(_in_batches)]


class Section(BaseModel):
    """A map in the project file."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_empty_keys(cls, data: Any) -> Any:
        """`links:` with every line commented out means no links, and `deadline:` none."""
        if not isinstance(data, dict) or (None not in data.values() and len(data) <= _BATCH):
            return data
        known = {field.alias or name for name, field in cls.model_fields.items()}
        shown_unknown = set(islice((key for key in data if key not in known), _BATCH))
        return {
            key: value
            for key, value in data.items()
            if key in shown_unknown or (key in known and value is not None)
        }


def shape(value: Any) -> str:
    return MAP if isinstance(value, dict) else LIST if isinstance(value, list | tuple) else ONE


def hint(title: str, **schema: Any) -> WithJsonSchema:
    """What an editor should accept. The title is the reference's word for this kind of value."""
    return WithJsonSchema({"title": title, **schema})


def one_of(kind: str, *choices: str) -> Callable[[Any], str]:
    spelt = {choice.lower(): choice for choice in choices}

    def choose(value: Any) -> str:
        word = scalars.narrow(scalars.to_text(value)).lower()
        if word not in spelt:
            raise ValueError(unknown(kind, word, choices))
        return spelt[word]

    return choose


def words(kind: str, *choices: str) -> tuple[PlainValidator, WithJsonSchema]:
    """The annotations of a key that takes one of a few words."""
    return PlainValidator(one_of(kind, *choices)), hint("word", enum=list(choices))


def _whole(least: int, most: int) -> PlainValidator:
    return PlainValidator(partial(scalars.to_whole, least=least, most=most))


def _to_positive(value: Any) -> float:
    number = scalars.to_number(value)
    if number <= 0:
        raise ValueError(f"expected a number above 0, not {shown(value)}")
    return number


def to_share(value: Any) -> float:
    """A share of 1, written as `0.02` or `2%`."""
    share = _to_ratio(value)
    if share > 1:
        raise ValueError(f"{shown(value)} is more than the whole; write a share as 2% or 0.02")
    return share


def _to_ratio(value: Any) -> float:
    text = scalars.narrow(value) if isinstance(value, str) else ""
    return scalars.to_amount(text[:-1]) / 100 if text.endswith("%") else scalars.to_amount(value)


def _to_pace(value: Any) -> float:
    pace = _to_ratio(value)
    if pace > _TOP_PACE:
        raise ValueError(f"{shown(value)} is above {_TOP_PACE}; write half speed as 0.5 or 50%")
    return pace


def _to_signed_days(value: Any) -> float:
    number = scalars.to_number(value)
    if abs(number) > limits.DAYS:
        raise ValueError(f"{shown(value)} is beyond the limit of {limits.DAYS:,} days")
    return number


def _as_list(value: Any) -> Any:
    return [value] if shape(value) == ONE else value


_TEXT = ["string", "number"]
_DAY = [{"type": "number", "minimum": 0}, {"type": "string", "format": "date"}]

Text = Annotated[str, PlainValidator(scalars.to_text), hint("text", type=_TEXT)]
Id = Annotated[str, PlainValidator(scalars.to_id), hint("id", type=_TEXT)]
TaskPart = Annotated[
    str, PlainValidator(scalars.to_task_part), hint("id", type=_TEXT, pattern="^[^@]+$")
]
TaskName = Annotated[
    str, PlainValidator(scalars.to_text), hint("task", type="string", pattern="^[^@]+(@[^@]+)?$")
]
Flag = Annotated[bool, PlainValidator(scalars.to_flag), hint("true or false", type="boolean")]
Number = Annotated[float, PlainValidator(scalars.to_number), hint("number", type="number")]
Amount = Annotated[
    float, PlainValidator(scalars.to_amount), hint("number", type="number", minimum=0)
]
Positive = Annotated[
    float, PlainValidator(_to_positive), hint("number", type="number", exclusiveMinimum=0)
]
Days = Annotated[float, PlainValidator(scalars.to_days), hint("number", type="number", minimum=0)]
SignedDays = Annotated[float, PlainValidator(_to_signed_days), hint("number", type="number")]
_RATIO = [{"type": "number", "minimum": 0}, {"type": "string", "pattern": "%$"}]
Share = Annotated[float, PlainValidator(to_share), hint("share", anyOf=_RATIO)]
Pace = Annotated[float, PlainValidator(_to_pace), hint("share", anyOf=_RATIO)]
Date = Annotated[date, PlainValidator(scalars.to_date), hint("date", type="string", format="date")]
Day = Annotated[float | date, PlainValidator(scalars.to_day), hint("day", anyOf=_DAY)]
Chainage = Annotated[float | str, PlainValidator(to_chainage), hint("chainage", type=_TEXT)]
Count = Annotated[int, _whole(1, limits.BLOCKS), hint("whole number", type="integer", minimum=1)]
Steps = Annotated[int, _whole(0, limits.BLOCKS), hint("whole number", type="integer", minimum=0)]
Crews = Annotated[int, _whole(1, limits.CREWS), hint("whole number", type="integer", minimum=1)]
ById = Annotated[dict[Id, Item], WrapValidator(_in_batches)]
Hired = Annotated[int, _whole(0, limits.CREWS), hint("whole number", type="integer", minimum=0)]
OneWay = Annotated[Literal["forward", "backward"], *words("direction", "forward", "backward")]
Ids = Annotated[
    Listed[Id],
    BeforeValidator(_as_list),
    hint("list of ids", type=["array", *_TEXT], items={"type": _TEXT}),
]

_AMOUNT = {"type": "number", "minimum": 0}
PerBlock = Annotated[
    Annotated[Amount, Tag(ONE)]
    | Annotated[Listed[Amount], Tag(LIST)]
    | Annotated[ById[Amount], Tag(MAP)],
    Discriminator(shape),
    hint(
        "per-block",
        anyOf=[
            _AMOUNT,
            {"type": "array", "items": _AMOUNT},
            {"type": "object", "additionalProperties": _AMOUNT},
        ],
    ),
]
