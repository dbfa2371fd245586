"""Primavera P6's XER: tab-separated tables, in the order in which they refer to each other."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from itertools import chain

from linesched_cli.exchange import xer_defaults
from linesched_cli.exchange.clock import MINUTES_PER_DAY, SHIFTS
from linesched_cli.exchange.network import NUMBER_FIELDS, TEXT_FIELDS, Activity, Network
from linesched_cli.exchange.text import Fitter, decimal

Value = str | float | datetime | None
Row = Mapping[str, Value]

_VERSION = "20.12"
_LONGEST_ID, _LONGEST_NAME, _LONGEST_TASK_NAME, _LONGEST_TEXT = 40, 100, 120, 255
_DAY_ZERO = date(1899, 12, 30)
# The file has one of each, so their keys are fixed.
_PROJECT = _CURRENCY = _ROOT = 1
_CALENDAR, _CREW_CALENDAR = 1, 2
_FIELDS = {label: key for key, label in enumerate(NUMBER_FIELDS + TEXT_FIELDS, 1)}


def xer_bytes(network: Network, text: Fitter, encoding: str) -> bytes:
    """`text` must spell for `encoding`."""
    return "".join(f"{line}\r\n" for line in _Writer(network, text).lines()).encode(encoding)


class _Writer:
    def __init__(self, network: Network, text: Fitter) -> None:
        self.network, self.clock, self.text = network, network.clock, text
        self.key = {activity: key for key, activity in enumerate(network.activities, 1)}
        self.crew_key = {crew: key for key, crew in enumerate(network.crews, 1)}
        self.name = text.fit(network.name, _LONGEST_NAME)
        # P6 wants an id beside the name, which stands whole in the root of the breakdown.
        self.short_name = self.name[:20].strip() or "Project"

    def lines(self) -> Iterator[str]:
        # The header's date is the job's, not today's, so that a result always gives the same file.
        origin = ["Project", "admin", "linesched", "dbxDatabaseNoName", "Project Management"]
        first_day = self.clock.start(0).date().isoformat()
        yield _line("ERMHDR", [_VERSION, first_day, *origin, self.network.currency])
        yield from _table("CURRTYPE", [self.currency()])
        yield from _table("UDFTYPE", self.field_types())
        yield from _table("PROJECT", [self.project()])
        yield from _table("CALENDAR", self.calendars())
        yield from _table("SCHEDOPTIONS", [self.options()])
        yield from _table("PROJWBS", self.breakdown())
        yield from _table("RSRC", self.resources())
        yield from _table("TASK", self.tasks())
        yield from _table("TASKPRED", self.links())
        yield from _table("TASKRSRC", self.assignments())
        yield from _table("UDFVALUE", self.field_values())
        yield "%E"

    def currency(self) -> Row:
        return {
            "curr_id": _CURRENCY,
            "decimal_digit_cnt": 2,
            "curr_symbol": self.network.currency,
            "decimal_symbol": ".",
            "digit_group_symbol": ",",
            "pos_curr_fmt_type": "#1.1",
            "neg_curr_fmt_type": "(#1.1)",
            "curr_type": self.network.currency,
            "curr_short_name": self.network.currency,
            "group_digit_cnt": 3,
            "base_exch_rate": 1,
        }

    def field_types(self) -> Iterator[Row]:
        for label, key in _FIELDS.items():
            yield {
                "udf_type_id": key,
                "table_name": "TASK",
                "udf_type_name": f"user_field_{key}",
                "udf_type_label": label,
                "logical_data_type": "FT_TEXT" if label in TEXT_FIELDS else "FT_FLOAT_2_DECIMALS",
                "super_flag": "N",
            }

    def project(self) -> Row:
        return {
            "proj_id": _PROJECT,
            "proj_short_name": self.short_name,
            "clndr_id": _CALENDAR,
            "last_recalc_date": self.clock.start(self.network.status or 0),
            "plan_start_date": self.clock.start(0),
            "scd_end_date": self.network.end,
            **xer_defaults.PROJECT,
        }

    def calendars(self) -> Iterator[Row]:
        """No global calendar, which an import would merge with one of the same name."""
        week = _hours(MINUTES_PER_DAY * len(self.clock.calendar.workdays))
        days = _calendar_data(self.network)
        for key, name, kind in [
            (_CALENDAR, "Site", "CA_Project"),
            (_CREW_CALENDAR, "Site crews", "CA_Rsrc"),
        ]:
            yield {
                "clndr_id": key,
                "default_flag": "N",
                "clndr_name": name,
                "proj_id": _PROJECT if key == _CALENDAR else None,
                "base_clndr_id": None,
                "clndr_type": kind,
                "day_hr_cnt": _hours(MINUTES_PER_DAY),
                "week_hr_cnt": week,
                "month_hr_cnt": 4 * week,
                "year_hr_cnt": 48 * week,
                "rsrc_private": "N",
                "clndr_data": days,
            }

    def options(self) -> Row:
        return {"schedoptions_id": 1, "proj_id": _PROJECT, **xer_defaults.SCHEDULING}

    def breakdown(self) -> Iterator[Row]:
        groups = self.network.groups
        codes = self.text.distinct((group.id for group in groups), _LONGEST_ID)
        nodes = [(self.short_name, self.name)]
        nodes += [(codes[group.id], self.text.fit(group.name, _LONGEST_NAME)) for group in groups]
        for key, (code, name) in enumerate(nodes, _ROOT):
            yield {
                "wbs_id": key,
                "proj_id": _PROJECT,
                "seq_num": key,
                "proj_node_flag": "Y" if key == _ROOT else "N",
                "wbs_short_name": code,
                "wbs_name": name,
                "parent_wbs_id": None if key == _ROOT else _ROOT,
                **xer_defaults.BREAKDOWN,
            }

    def resources(self) -> Iterator[Row]:
        for crew, code in self.text.distinct(self.crew_key, _LONGEST_ID).items():
            yield {
                "rsrc_id": self.crew_key[crew],
                "parent_rsrc_id": None,
                "clndr_id": _CREW_CALENDAR,
                "rsrc_seq_num": self.crew_key[crew],
                "rsrc_name": self.text.fit(crew, _LONGEST_NAME),
                "rsrc_short_name": code,
                "curr_id": _CURRENCY,
                **xer_defaults.RESOURCE,
            }

    def tasks(self) -> Iterator[Row]:
        codes = self.text.distinct((activity.id for activity in self.key), _LONGEST_ID)
        for node, group in enumerate(self.network.groups, _ROOT + 1):
            for activity in group.activities:
                yield {
                    "task_id": self.key[activity],
                    "proj_id": _PROJECT,
                    "wbs_id": node,
                    "clndr_id": _CALENDAR,
                    "task_type": "TT_FinMile" if activity.is_milestone else "TT_Task",
                    "task_code": codes[activity.id],
                    "task_name": self.text.fit(activity.name, _LONGEST_TASK_NAME),
                    "rsrc_id": None if activity.crew is None else self.crew_key[activity.crew],
                    **_progress(activity),
                    **self.dates(activity),
                    **self.float_dates(activity),
                    **self.constraint(activity),
                    **xer_defaults.TASK,
                }

    def dates(self, activity: Activity) -> Row:
        """Planned, actual and remaining: the columns that tasks and assignments share."""
        start, finish = self.network.dates(activity)
        resume = self.clock.start(activity.start + activity.done) if activity.started else start
        return {
            "target_start_date": start,
            "target_end_date": finish,
            "act_start_date": start if activity.started else None,
            "act_end_date": finish if activity.finished else None,
            "restart_date": None if activity.finished else resume,
            "reend_date": None if activity.finished else finish,
        }

    def float_dates(self, activity: Activity) -> Row:
        """What P6 shows until it is told to schedule."""
        early, slack = self.dates(activity), None if activity.started else activity.total_float
        late = (None, None) if slack is None else self.network.dates(activity, slack)
        return {
            "early_start_date": early["restart_date"],
            "early_end_date": early["reend_date"],
            "late_start_date": late[0],
            "late_end_date": late[1],
            "total_float_hr_cnt": None if slack is None else _hours(slack),
        }

    def constraint(self, activity: Activity) -> Row:
        """`Start on or after`, or `finish on or before`, which changes float and no dates."""
        if activity.held:
            return {"cstr_type": "CS_MSOA", "cstr_date": self.clock.start(activity.start)}
        if activity.due is not None:
            return {"cstr_type": "CS_MEOB", "cstr_date": self.clock.finish(activity.due)}
        return {"cstr_type": None, "cstr_date": None}

    def links(self) -> Iterator[Row]:
        pairs = ((link, after) for after in self.key for link in after.links)
        for key, (link, after) in enumerate(pairs, 1):
            yield {
                "task_pred_id": key,
                "task_id": self.key[after],
                "pred_task_id": self.key[link.before],
                "proj_id": _PROJECT,
                "pred_proj_id": _PROJECT,
                "pred_type": "PR_FS",
                "lag_hr_cnt": _hours(link.lag),
                "comments": link.reason,
            }

    def assignments(self) -> Iterator[Row]:
        for activity, key in self.key.items():
            if activity.crew is not None:
                yield {
                    "taskrsrc_id": key,
                    "task_id": key,
                    "proj_id": _PROJECT,
                    "rsrc_id": self.crew_key[activity.crew],
                    "target_qty": _hours(activity.duration),
                    "act_reg_qty": _hours(activity.done),
                    "remain_qty": _hours(activity.remaining),
                    **self.dates(activity),
                    **xer_defaults.ASSIGNMENT,
                }

    def field_values(self) -> Iterator[Row]:
        for activity, key in self.key.items():
            for label, value in activity.fields.items():
                text = self.text.fit(value, _LONGEST_TEXT) if isinstance(value, str) else None
                yield {
                    "udf_type_id": _FIELDS[label],
                    "fk_id": key,
                    "proj_id": _PROJECT,
                    "udf_date": None,
                    "udf_number": value if text is None else None,
                    "udf_text": text,
                    "udf_code_id": None,
                }


def _progress(activity: Activity) -> Row:
    state = "TK_Active" if activity.started else "TK_NotStart"
    return {
        "status_code": "TK_Complete" if activity.finished else state,
        "phys_complete_pct": activity.percent_done,
        "target_drtn_hr_cnt": _hours(activity.duration),
        "remain_drtn_hr_cnt": _hours(activity.remaining),
        "target_work_qty": _hours(activity.duration),
        "act_work_qty": _hours(activity.done),
        "remain_work_qty": _hours(activity.remaining),
    }


def _hours(minutes: int) -> float:
    return minutes / 60


def _calendar_data(network: Network) -> str:
    workdays = network.clock.calendar.workdays
    shifts = [_node(n, f"s|{start:%H:%M}|f|{end:%H:%M}") for n, (start, end) in enumerate(SHIFTS)]
    # P6 numbers the days of the week from 1 for Sunday.
    week = [_node(n, "", shifts if (n - 2) % 7 in workdays else []) for n in range(1, 8)]
    days_off = enumerate(chain(*network.holidays))
    holidays = [_node(n, f"d|{(on - _DAY_ZERO).days}") for n, on in days_off]
    parts = [_node("DaysOfWeek", "", week), _node("Exceptions", "", holidays)]
    return _node("CalendarData", "", parts)


def _node(name: str | int, attributes: str, children: Iterable[str] = ()) -> str:
    """The nested notation of a calendar's days and hours."""
    return f"(0||{name}({attributes})({''.join(children)}))"


def _table(name: str, rows: Iterable[Row]) -> Iterator[str]:
    for index, row in enumerate(rows):
        if index == 0:
            yield _line("%T", [name])
            yield _line("%F", row)
        yield _line("%R", row.values())


def _line(kind: str, values: Iterable[Value]) -> str:
    return "\t".join([kind, *map(_written, values)])


def _written(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return value.replace('"', '""')
    return value.isoformat(" ", "minutes") if isinstance(value, datetime) else decimal(value)
