"""What ties one piece of work to another, or to a planner's choice: orders, links and pins."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from linesched_cli.project.model import Link, Pin, Project, TaskId
from linesched_cli.schedule.result import Clash
from linesched_cli.solver.diagnose import edits
from linesched_cli.solver.diagnose.edits import Edit
from linesched_cli.solver.diagnose.rule import MOST_MORE_DAYS, Dial, Rule
from linesched_cli.solver.diagnose.words import begins
from linesched_cli.wording import days, listing, number

_PINNED = ("start", "speed", "days", "crew", "option", "direction")


def orders(project: Project) -> Iterator[Rule]:
    if project.same_order:
        clash = Clash(text="every work type takes the blocks in the same order", key="same_order")
        yield Rule(
            clash, edits.of_project(same_order=False), "let each work type have its own order"
        )
    for zone in project.zones:
        name, blocks = f"zone {zone.id}", list(zone.blocks)
        if zone.after:
            text = f"{name} comes after {listing(zone.after)}"
            yield Rule(
                Clash(text=text, blocks=blocks, key=f"zones.{zone.id}.after"),
                edits.of_items("zones", [zone.id], after=()),
                f"let {name} start before {listing(zone.after)} is done",
            )
        if zone.route:
            text = f"{name} is worked {zone.route}"
            clash = Clash(text=text, blocks=blocks, key=f"zones.{zone.id}.route")
            drop = edits.of_items("zones", [zone.id], route=None)
            yield Rule(clash, drop, f"free the route of {name}")
    keys = (
        f"pins.{at}" for at, entry in enumerate(_written_pins(project), 1) if entry.get("order")
    )
    for order in project.pinned_orders:
        tasks, key = [str(task) for task in order], next(keys, "pins")
        clash = Clash(text=f"the pinned order {listing(tasks)}", tasks=tasks, key=key)
        yield Rule(clash, edits.removal("pinned_orders", order, key), f"drop {clash.text}")


def links(project: Project) -> Iterator[Rule]:
    for position, link in enumerate(project.links, 1):
        yield from _link(link, f"links.{position}")


def _link(link: Link, key: str) -> Iterator[Rule]:
    kind = "" if link.type == "FS" else f"{link.type} "
    name, tasks = f"the {kind}link from {link.before} to {link.after}", [link.before, link.after]
    longest = max(link.wait, link.wait_elapsed) if link.wait_elapsed else link.wait
    whole, most = math.ceil(longest), link.max_wait

    def on(text: str, more: str = "") -> Clash:
        return Clash(text=text, tasks=list(map(str, tasks)), key=key + more)

    def is_it(old: Link) -> bool:
        return replace(old, max_wait=most) == link and old.max_wait in (most, None)

    def changed(**values: Any) -> Edit:
        new = {f"{key}.{k}": value for k, value in values.items() if value != getattr(link, k)}
        return edits.of_entries("links", is_it, lambda old: replace(old, **values), new)

    def cut(less: int) -> Edit:
        wait, elapsed = (min(wait, whole - less) for wait in (link.wait, link.wait_elapsed))
        return changed(wait=wait, wait_elapsed=elapsed)

    dial = Dial(whole, cut, lambda less: f"cut the wait on {name} to {days(whole - less)}")
    drop = edits.of_entries("links", is_it, lambda _: None, {key: None})
    waiting = f", with its wait of {days(longest)}" if longest else ""
    yield Rule(on(name + waiting), drop, f"drop {name}", (dial,))
    if most is not None:
        floor = math.floor(most)
        dial = Dial(
            MOST_MORE_DAYS,
            lambda more: changed(max_wait=floor + more),
            lambda more: f"allow a wait of {days(floor + more)} on {name}",
        )
        clash = on(f"a wait of at most {days(most)} on {name}", ".max_wait")
        yield Rule(clash, changed(max_wait=None), f"allow any wait on {name}", (dial,))


def pins(project: Project) -> Iterator[Rule]:
    entries: dict[str, list[tuple[int, dict[str, Any]]]] = {}
    for position, entry in enumerate(_written_pins(project), 1):
        entries.setdefault(str(entry.get("task") or entry.get("work_type")), []).append(
            (position, entry)
        )
    for pin in project.pins:
        kind = pin.task.work_type if isinstance(pin.task, TaskId) else ""
        own = entries.get(str(pin.task), []) + entries.get(kind, [])
        yield from (
            _pin(project, pin, key, own) for key in _PINNED if getattr(pin, key) is not None
        )


def _pin(project: Project, pin: Pin, key: str, entries: list[tuple[int, dict[str, Any]]]) -> Rule:
    value = getattr(pin, key)
    shown = value if isinstance(value, str) else number(value)
    # An entry that pins nothing else goes whole.
    keys = [
        f"pins.{position}" + (f".{key}" if len(entry.keys() & _PINNED) > 1 else "")
        for position, entry in sorted(entries, reverse=True)
        if key in entry
    ]
    freed: dict[str, Any] = {key: None}
    drop = edits.of_entries(
        "pins",
        lambda old: old.task == pin.task,
        lambda old: replace(old, **freed),
        dict.fromkeys(keys),
    )
    clash = Clash(
        text=f"the {key} of {pin.task} {'are' if key == 'days' else 'is'} pinned to "
        + (begins(project, value) if key == "start" else shown),
        tasks=[str(pin.task)],
        key=keys[0] if keys else "pins",
    )
    return Rule(clash, drop, f"drop the pin on the {key} of {pin.task}")


def _written_pins(project: Project) -> list[dict[str, Any]]:
    return list(project.document.get("pins") or ())
