"""Primavera P6's XER: tab-separated tables, in the order in which they refer to each other."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.exchange import xer_defaults
from linesched_cli.exchange.clock import MINUTES_PER_DAY, MINUTES_PER_SHIFT
from linesched_cli.exchange.network import NUMBER_FIELDS, TEXT_FIELDS, Activity, Link, Network
from linesched_cli.exchange.text import Fitter
from linesched_cli.exchange.xer_parts import Row, calendar_data, hours, line, table

_VERSION = "20.12"
_LONGEST_ID, _LONGEST_NAME, _LONGEST_TASK_NAME, _LONGEST_TEXT = 40, 100, 120, 255
# The file has one of each, so their keys are fixed.
_PROJECT = _CURRENCY = _ROOT = 1
_CALENDAR, _CREW_CALENDAR = 1, 2
_RESOURCE_TYPES = {True: "RT_Labor", False: "RT_Equip"}
_FIELDS = {label: key for key, label in enumerate(NUMBER_FIELDS + TEXT_FIELDS, 1)}


def xer_bytes(network: Network, text: Fitter, encoding: str) -> bytes:
    """`text` must spell for `encoding`."""
    return "".join(f"{row}\r\n" for row in _Writer(network, text).lines()).encode(encoding)


class _Writer:
    def __init__(self, network: Network, text: Fitter) -> None:
        self.network, self.clock, self.text = network, network.clock, text
        self.key = {activity: key for key, activity in enumerate(network.activities, 1)}
        self.resource_key = {resource: key for key, resource in enumerate(network.resources, 1)}
        own = enumerate(network.calendars[1:], _CREW_CALENDAR + 1)
        self.calendar_key = {network.calendars[0]: _CALENDAR} | {days: key for key, days in own}
        self.name = text.fit(network.name, _LONGEST_NAME)
        # P6 wants an id beside the name, which stands whole in the root of the breakdown.
        self.short_name = self.name[:20].strip() or "Project"

    def lines(self) -> Iterator[str]:
        # The header's date is the job's, not today's, so that a result always gives the same file.
        origin = ["Project", "admin", "linesched", "dbxDatabaseNoName", "Project Management"]
        first_day = self.clock.start(0).date().isoformat()
        yield line("ERMHDR", [_VERSION, first_day, *origin, self.network.currency])
        yield from table("CURRTYPE", [self.currency()])
        yield from table("UDFTYPE", self.field_types())
        yield from table("PROJECT", [self.project()])
        yield from table("CALENDAR", self.calendars())
        yield from table("SCHEDOPTIONS", [self.options()])
        yield from table("PROJWBS", self.breakdown())
        yield from table("RSRC", self.resources())
        yield from table("RSRCRATE", self.rates())
        yield from table("TASK", self.tasks())
        yield from table("TASKPRED", self.links())
        yield from table("TASKRSRC", self.assignments())
        yield from table("UDFVALUE", self.field_values())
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
        keys = {key: days for days, key in self.calendar_key.items()}
        for key, days in sorted((keys | {_CREW_CALENDAR: keys[_CALENDAR]}).items()):
            for_crews, week = key == _CREW_CALENDAR, hours(MINUTES_PER_DAY * len(days.week))
            yield {
                "clndr_id": key,
                "default_flag": "N",
                "clndr_name": "Site crews"
                if for_crews
                else self.text.fit(days.name, _LONGEST_NAME),
                "proj_id": None if for_crews else _PROJECT,
                "base_clndr_id": None,
                "clndr_type": "CA_Rsrc" if for_crews else "CA_Project",
                "day_hr_cnt": hours(MINUTES_PER_DAY),
                "week_hr_cnt": week,
                "month_hr_cnt": 4 * week,
                "year_hr_cnt": 48 * week,
                "rsrc_private": "N",
                "clndr_data": calendar_data(days),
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
        codes = self.text.distinct((resource.id for resource in self.resource_key), _LONGEST_ID)
        for resource, key in self.resource_key.items():
            yield {
                "rsrc_id": key,
                "parent_rsrc_id": None,
                "clndr_id": _CREW_CALENDAR,
                "rsrc_seq_num": key,
                "rsrc_name": self.text.fit(resource.name, _LONGEST_NAME),
                "rsrc_short_name": codes[resource.id],
                "curr_id": _CURRENCY,
                "rsrc_type": _RESOURCE_TYPES[resource.is_labour],
                **xer_defaults.RESOURCE,
            }

    def rates(self) -> Iterator[Row]:
        for resource, rate in self.network.hourly_rates.items():
            yield {
                "rsrc_rate_id": self.resource_key[resource],
                "rsrc_id": self.resource_key[resource],
                "max_qty_per_hr": resource.most,
                "cost_per_qty": rate,
                "start_date": self.clock.start(0),
            }

    def tasks(self) -> Iterator[Row]:
        codes = self.text.distinct((activity.id for activity in self.key), _LONGEST_ID)
        for node, group in enumerate(self.network.groups, _ROOT + 1):
            for activity in group.activities:
                given = activity.assignments
                yield {
                    "task_id": self.key[activity],
                    "proj_id": _PROJECT,
                    "wbs_id": node,
                    "clndr_id": self.calendar_key[activity.calendar],
                    "task_type": "TT_FinMile" if activity.is_milestone else "TT_Task",
                    "task_code": codes[activity.id],
                    "task_name": self.text.fit(activity.name, _LONGEST_TASK_NAME),
                    "rsrc_id": self.resource_key[given[0].resource] if given else None,
                    **_progress(activity),
                    **self.dates(activity),
                    **self.float_dates(activity),
                    **self.constraint(activity),
                    **xer_defaults.TASK,
                }

    def dates(self, activity: Activity) -> Row:
        """Planned, actual and remaining: the columns that tasks and assignments share."""
        start, finish = self.network.dates(activity)
        resume = start
        if activity.resume is not None:
            resume = self.clock.start(activity.calendar.resumes(activity.resume))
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
            "total_float_hr_cnt": None if slack is None else hours(slack),
        }

    def constraint(self, activity: Activity) -> Row:
        """`On or after`, or `finish on or before`, which changes float and no dates."""
        eased = [_is_eased(link, activity) for link in activity.links if not link.spare]
        if activity.held or (eased and all(eased) and not activity.started):
            start, finish = self.network.dates(activity)
            if activity.is_milestone or any(link.type[1] == "F" for link in activity.links):
                return {"cstr_type": "CS_MEOA", "cstr_date": finish}
            return {"cstr_type": "CS_MSOA", "cstr_date": start}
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
                "pred_type": f"PR_{link.type}",
                "lag_hr_cnt": hours(link.lag - _is_eased(link, after)),
                "comments": link.reason,
            }

    def assignments(self) -> Iterator[Row]:
        """Each has a price of its own, so that its cost holds when P6 works it out again."""
        pairs = ((activity, given) for activity in self.key for given in activity.assignments)
        for key, (activity, given) in enumerate(pairs, 1):
            quantity = hours(given.units * activity.duration)
            yield {
                "taskrsrc_id": key,
                "task_id": self.key[activity],
                "proj_id": _PROJECT,
                "rsrc_id": self.resource_key[given.resource],
                "rsrc_type": _RESOURCE_TYPES[given.resource.is_labour],
                "target_qty": quantity,
                "act_reg_qty": hours(given.units * activity.done),
                "remain_qty": hours(given.units * activity.remaining),
                "target_qty_per_hr": given.units,
                "remain_qty_per_hr": given.units,
                "cost_per_qty": given.cost / quantity,
                "target_cost": given.cost,
                "act_reg_cost": given.cost * activity.share_done,
                "remain_cost": given.cost * (1 - activity.share_done),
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
    times = {"target": activity.duration, "act": activity.done, "remain": activity.remaining}
    units = {"work": 0.0, "equip": 0.0}
    for given in activity.assignments:
        units["work" if given.resource.is_labour else "equip"] += given.units
    state = "TK_Active" if activity.started else "TK_NotStart"
    return {
        "status_code": "TK_Complete" if activity.finished else state,
        "phys_complete_pct": activity.percent_done,
        "target_drtn_hr_cnt": hours(activity.duration),
        "remain_drtn_hr_cnt": hours(activity.remaining),
        **{
            f"{column}_{kind}_qty": hours(minutes * units[kind])
            for kind in units
            for column, minutes in times.items()
        },
    }


def _is_eased(link: Link, after: Activity) -> bool:
    """Counting back, a finish at the end of a shift would come out as the start of the next, and
    so perhaps on another date. Such a lag is a minute less, and a constraint makes that up."""
    at_break = after.finish % MINUTES_PER_SHIFT == 0
    return (
        at_break and link.lag < 0 and not link.spare and (link.type[1] == "F" or after.is_milestone)
    )
