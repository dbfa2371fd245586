"""Units of measure as bills of quantities spell them, and the factors between them."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_FOOT, _YARD = 0.3048, 0.9144
# Spellings have no spaces, points or case. `ton` is a kind of its own: it may be any of three.
_UNITS = {
    ("length", 1): "m lm linm ml lfm lfdm rm rmt m1 mb metre metres meter meters metro metros м пм"
    " 米 メートル",
    ("length", 0.001): "mm",
    ("length", 0.01): "cm",
    ("length", 1000): "km kilometre kilometres kilometer kilometers км 公里",
    ("length", _FOOT): "ft feet foot lf linft lft",
    ("length", _YARD): "yd yds yard yards",
    ("length", 1609.344): "mi mile miles",
    ("area", 1): "m2 sqm sm qm mq squaremetres squaremeters м2 平米 平方米",
    ("area", 1e4): "ha hectare hectares га",
    ("area", 1e6): "km2",
    ("area", _FOOT**2): "sf ft2 sqft sft squarefeet",
    ("area", _YARD**2): "sy yd2 sqyd sqyds squareyards",
    ("area", 4046.8564224): "ac acre acres",
    ("volume", 1): "m3 cum cbm mc bcm ccm lcm"
    " cubicmetres cubicmeters cubicmetre cubicmeter м3 立米 立方米",
    ("volume", 1e6): "mm3 hm3",  # Mm³: no earthworks are in cubic millimetres.
    ("volume", 1233.48183754752): "acft acrefeet",
    ("volume", 0.001): "l litre litres liter liters",
    ("volume", _FOOT**3): "cf ft3 cuft cft cubicfeet",
    ("volume", _YARD**3): "cy yd3 cuyd cuyds cyd bcy ccy lcy cubicyards cubicyard",
    ("mass", 1): "t te mt tonne tonnes tonnen toneladas metricton metrictons т 吨 トン",
    ("mass", 0.001): "kg кг",
    ("mass", 1000): "kt",
    ("mass", 0.00045359237): "lb lbs",
    ("mass", 0.90718474): "shortton shorttons uston ustons",
    ("tons", 1): "ton tons tn",
    ("count", 1): "nr no nos ea each pc pcs stk st stück u ud un szt шт 個 本 基 箇所",
    ("time", 1): "d day days dy dys wd workdays workingdays tag tage at j jour jours jr jrs día"
    " días dia dias g giorno giorni dag dagen dagar dni дн дней 日 日間 天",
    ("time", 1 / 8): "h hr hrs hour hours std stunden heure heures horas ore uur ч 時間",
    ("weeks", 1): "w wk wks week weeks woche wochen sem semaine semaines semanas 週",
    ("share", 0.01): "% percent pct",
}
_SCALES = {
    1e2: "100 hundred hundreds 百",
    1e3: "1000 000 000s 1000s 103 k thousand thousands tsd tausend mil mille milliers miles тыс 千",
    1e4: "10000 104 万",
    1e5: "lakh lakhs",
    1e6: "1000000 106 million millions mio mill mln млн 百万",
}
_SCALE_OF = {word: scale for scale, words in _SCALES.items() for word in words.split()}


class Unit(NamedTuple):
    kind: str
    """What it measures. Units of one kind convert; a bare `thousands` has none."""
    size: float
    """In m, m², m³, tonnes or working days."""
    scale: float = 1.0
    """The 1000 of `1000 m3`, which `size` includes."""


_UNIT_OF = {word: Unit(*unit) for unit, words in _UNITS.items() for word in words.split()}


@lru_cache(maxsize=1024)
def unit_of(text: str) -> Unit | None:
    """The unit that a label stands for, if it is a known one."""
    if len(text) > 40:
        return None
    plain = unicodedata.normalize("NFKC", text).casefold()
    plain = re.sub(r"^in |\b(of|de)\b|[-\s.,'’^×*·()]", "", plain)
    plain = re.sub(r"^x(?=\d)|(?<=\d)x(?=\d)", "", plain)
    if plain in _UNIT_OF:
        return _UNIT_OF[plain]
    for word, scale in _SCALE_OF.items():
        if plain == word and (not word.isdigit() or scale == 1000):  # `Pipe (100)` is a size.
            return Unit("", scale, scale)
        if unit := _UNIT_OF.get(plain.removeprefix(word)) or _UNIT_OF.get(plain.removesuffix(word)):
            return Unit(unit.kind, unit.size * scale, scale)
    return None


def factor(given: str, wanted: str) -> float | None:
    """How many of `wanted` one `given` is; None if the labels do not tell."""
    one, other = unit_of(given), unit_of(wanted)
    if one and not one.kind:
        return one.scale / (other.scale if other else 1)
    if one and other:
        return one.size / other.size if one.kind == other.kind else None
    return 1.0 if given.casefold().split() == wanted.casefold().split() else None


def kind_of(text: str) -> str | None:
    unit = unit_of(text)
    return unit.kind if unit else None


def without_scale(text: str) -> str:
    """`m3` for `1000 m3`, and nothing for `thousands`."""
    unit = unit_of(text)
    if not unit or unit.scale == 1:
        return text
    spellings = (
        words.split()[0]
        for (kind, size), words in _UNITS.items()
        if kind == unit.kind and abs(size * unit.scale / unit.size - 1) < 1e-9
    )
    return next(spellings, "")


def converted(value: float, by: float) -> float:
    """Without the noise that makes 4.2 thousand 4200.000000000001."""
    return value if by == 1 else float(f"{value * by:.12g}")
