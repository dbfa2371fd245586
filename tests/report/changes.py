"""Each change that the report prices, made to the project itself."""

from dataclasses import replace

from linesched_cli.schedule.margins.tie import MOVE_STEP, SPEED_STEP


def edited(items, chosen, edit):
    return tuple(replace(item, **edit(item)) if chosen(item) else item for item in items)


def sooner(days):
    return max(days - 1, 0.0)


def faster(gang):
    """A higher top speed, with the unit price rising along the same line."""
    tops = tuple(top * (1 + SPEED_STEP) for top in gang.speed_max)
    prices = tuple(
        base + (dear - base) * (new - low) / (old - low) if old > low else base
        for base, dear, low, old, new in zip(
            gang.per_unit, gang.per_unit_at_max, gang.speed_min, gang.speed_max, tops, strict=True
        )
    )
    return {"speed_max": tops, "per_unit_at_max": prices}


def changed(project, change):
    kind, subject, other = change

    def edit(field, edit, chosen=lambda item: item.id == subject):
        return replace(project, **{field: edited(getattr(project, field), chosen, edit)})

    def gangs(edit_gang, chosen=lambda gang: gang.id == other):
        return lambda owner: {"options": edited(owner.options, chosen, edit_gang)}

    def is_link(link):
        return (str(link.before), str(link.after)) == (other, subject)

    match kind:
        case "deadline":
            return replace(project, deadline=project.deadline + 1)
        case "milestone":
            return edit("milestones", lambda stone: {"due": stone.due + 1})
        case "wait" | "elapsed wait":
            key = "wait_after" if kind == "wait" else "wait_after_elapsed"
            if subject in project.activity_index:
                return edit("activities", lambda a: {key: sooner(getattr(a, key))})
            return edit("work_types", lambda w: {key: tuple(map(sooner, getattr(w, key)))})
        case "link":
            less = lambda k: {"wait": sooner(k.wait) if k.wait >= 0 else k.wait - 1}  # noqa: E731
            return edit("links", less, is_link)
        case "max wait":
            return edit("links", lambda link: {"max_wait": link.max_wait + 1}, is_link)
        case "follow days":
            return edit(
                "work_types", lambda w: {"follow": replace(w.follow, days=sooner(w.follow.days))}
            )
        case "keep up":
            return edit(
                "work_types",
                lambda work: {
                    "keep_up": edited(
                        work.keep_up,
                        lambda rule: rule.leader == other and rule.days is not None,
                        lambda rule: {"days": rule.days + 1},
                    )
                },
            )
        case "move":
            move, kept = project.work_type(subject).move, 1 - MOVE_STEP
            move = replace(move, days=move.days * kept, days_per_length=move.days_per_length * kept)
            return edit("work_types", lambda _: {"move": move}, lambda w: w.crew_owner == subject)
        case "available" | "activity available":
            field = "blocks" if kind == "available" else "activities"
            return edit(field, lambda item: {"available": sooner(item.available)})
        case "option arrives":
            return edit("work_types", gangs(lambda gang: {"available": sooner(gang.available)}))
        case "option leaves":
            return edit("work_types", gangs(lambda gang: {"until": gang.until + 1}))
        case "closure starts":
            return edit("closures", lambda c: {"start": c.start + 1}, lambda c: c.name == subject)
        case "closure ends":
            return edit("closures", lambda c: {"end": c.end - 1}, lambda c: c.name == subject)
        case "pin earlier" | "pin later":
            by = 1 if kind == "pin later" else -1
            return edit(
                "pins",
                lambda pin: {"start": pin.start + by},
                lambda pin: str(pin.task) == subject and pin.start is not None,
            )
        case "top speed":
            return edit("work_types", lambda w: faster(w) | gangs(faster, bool)(w))
        case "activity days":
            return edit("activities", gangs(lambda way: {"days_min": sooner(way.days_min)}, bool))
    raise AssertionError(f"no test makes the change {kind}")
