"""The state of the editor as plain data for its page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli import wording
from linesched_cli.editor.answer import Answer
from linesched_cli.editor.decisions import Edited, Entry, Item, pinned_work
from linesched_cli.editor.labels import label_of
from linesched_cli.editor.pinning import ranges_of
from linesched_cli.project.model import Project
from linesched_cli.report.page_data import compact, work_data
from linesched_cli.report.page_site import Data, finish_text
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import Result, ScheduledTask

NO_WORK: Data = {"duration": 1.0, "reached": {}} | {
    key: [] for key in ("tasks", "crews", "rows", "links", "ties", "chain", "cuts", "resources")
}


def drawing_of(plan: Result) -> Data:
    """What the report's charts draw, and for each task how far its end can be dragged."""
    data = work_data(plan)
    every: list[Work] = [*plan.tasks, *plan.activities]
    for entry, work in zip(data["tasks"], every, strict=True):
        ends = [end for limits in ranges_of(plan.project, work).values() for end in limits]
        entry["speed"] = work.speed if isinstance(work, ScheduledTask) else work.days
        entry["range"] = (min(ends), max(ends))
    drawing: Data = compact(data)
    return drawing


def ghost_of(drawing: Data) -> list[Data]:
    keys = ("id", "start", "finish", "entry", "exit", "curve")
    return [{key: task[key] for key in keys} for task in drawing["tasks"]]


def figures(plan: Result, before: Result | None) -> Data:
    project = plan.project
    cost, duration = plan.cost.total or 0.0, plan.duration or 0.0
    return {
        "total": cost,
        "cost": wording.money(cost, project.currency),
        "finish": finish_text(project, round(duration, 6 if project.calendar else 1)),
        "duration": wording.days(duration),
        "gap": None if plan.gap is None else wording.percent(plan.gap),
        "breaks": plan.breaks and plan.breaks.jumps + plan.breaks.speed_changes,
        "change": before and _change(plan, before),
    }


def rules(edited: Edited, answer: Answer) -> Iterator[Data]:
    """The decisions with what each costs, and then the pins and stops of the project file."""
    for decision in edited.decisions:
        other = answer.others.get(decision.key)
        price = answer.plan and other and _change(answer.plan, other, decision.only_restricts)
        own = [
            Entry(section=section, item=one.item)
            for section, listed in edited.lists.items()
            for one in listed
            if one.owner is decision
        ]
        yield _on_chart(own) | {
            "key": decision.key,
            "label": decision.label,
            "isOwn": True,
            "price": price,
            "setAside": edited.set_aside.get(decision.key),
        }
    for section in ("pins", "closures", "seasons"):
        for number, one in enumerate(edited.lists[section], 1):
            if one.owner is None:
                entry = Entry(section=section, item=one.item)
                label = label_of(edited.project, entry)
                yield _on_chart([entry]) | {"key": f"{section}.{number}", "label": label}


def controls(project: Project) -> Data:
    """What the side panel shows of the trades, the activities and the dates."""
    chosen: dict[str, set[str]] = {}
    for pin in project.pins:
        if pin.option is not None:
            chosen.setdefault(str(pin.task).partition("@")[0], set()).add(pin.option)

    def choice(subject: str, options: Sequence[tuple[str | None, str]]) -> Data:
        pinned = chosen.get(subject, set())
        return {
            "options": [option for option in options if option[0] is not None],
            "option": min(pinned) if len(pinned) == 1 else None,
        }

    calendar = project.calendar
    dates = {f"milestones.{milestone.id}": milestone.due for milestone in project.milestones}
    dates |= {} if project.deadline is None else {"deadline": project.deadline}
    return {
        "trades": [
            {
                "crews": work.crews if work.crew_owner == work.id else None,
                "zones": [[z.id, z.crews[work.id]] for z in project.zones if work.id in z.crews],
                "canFollow": bool(work.after),
                "follow": work.follow.distance if work.follow else None,
            }
            | choice(work.id, [(option.id, option.name) for option in work.options])
            for work in project.work_types
        ],
        "activities": {
            activity.id: {"name": activity.name}
            | choice(activity.id, [(option.id, option.name) for option in activity.options])
            for activity in project.activities
        },
        "dates": {
            key: calendar.finish_date(day).isoformat() if calendar else day
            for key, day in dates.items()
        },
        "starts": {str(pin.task): pin.start for pin in project.pins if pin.start is not None},
        "tidy": project.tidy or 0.0,
        "wholeDays": project.whole_days,
    }


def clash(answer: Answer) -> Data | None:
    """Why there is no plan, and the ways out."""
    if answer.plan is not None or answer.phase in ("solving", "failed"):
        return None
    conflict = answer.conflict
    return {
        "isProven": answer.is_impossible,
        "rules": conflict.rules if conflict else [],
        "places": [one.model_dump() for one in conflict.clashes] if conflict else [],
        "mends": [mend.text for mend in answer.mends],
    }


def _on_chart(entries: Sequence[Entry]) -> Data:
    pins = [entry.item for entry in entries if entry.section == "pins"]
    spans = [entry for entry in entries if entry.section in ("closures", "seasons")]
    return {
        "pins": [marker for pin in pins for marker in _markers(pin)],
        "span": spans[0].item | {"kind": spans[0].section.removesuffix("s")} if spans else None,
    }


def _markers(pin: Item) -> Iterator[tuple[str, str]]:
    """The task or activity, and what about it is pinned."""
    for name in pinned_work(pin):
        yield from ((name, what) for what in ("start", "order") if what in pin)
        if pin.keys() - {"task", "work_type", "start", "order"}:
            yield name, "speed"


def _change(plan: Result, other: Result, never_cheaper: bool = False) -> Data:
    """A plan against another. A pin cannot save, so what looks like it is the search's luck."""
    money = (plan.cost.total or 0.0) - (other.cost.total or 0.0)
    days = (plan.duration or 0.0) - (other.duration or 0.0)
    if never_cheaper and money < 0:
        money = days = 0.0
    money = money if abs(money) > 1e-6 * abs(plan.cost.total or 0.0) else 0.0
    days = days if abs(days) >= 0.05 else 0.0
    amount = wording.money(float(f"{abs(money):.4g}"), plan.project.currency)
    return {
        "money": money,
        "days": days,
        "cost": f"{'+' if money > 0 else '−'}{amount}" if money else "same cost",
        "finish": f"{wording.days(abs(days))} {'later' if days > 0 else 'sooner'}"
        if days
        else "same finish",
    }
