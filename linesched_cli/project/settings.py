"""`--set KEY=VALUE`: one change to a project, with its value in YAML."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from linesched_cli.errors import InputError
from linesched_cli.project import limits, merge
from linesched_cli.project.faults import refusal, shown, unknown
from linesched_cli.project.schema.work import is_speed_range
from linesched_cli.project.text.yaml import parse_yaml
from linesched_cli.project.tree import Items, Map, Place, entries, id_of, place_of

_LISTS = (*merge.BY_ID, "links", "closures", "seasons", "pins")
_INNER_LISTS = ("options", "keep_up")


@dataclass(frozen=True)
class Setting:
    steps: tuple[str, ...]
    """The key, cut at every dot. An id with dots in it is put together again when it is found."""
    value: Any
    place: Place

    def apply(self, data: dict[str, Any]) -> Map:
        """A copy of the data with this value replaced, or removed if it is null."""
        data, blocks = Map(data), merge.block_ids(data)
        is_one_block = self.steps[0] == "blocks" and len(self.steps) > 1
        if is_one_block and not (
            isinstance(data.get("blocks"), dict) and self.steps[1] in ("from", "to", "count")
        ):
            data["blocks"] = merge.blocks_in_full(data)
        else:
            is_one_block = False
        changed = _Change(self, blocks).in_map(data, self.steps, ())
        if is_one_block and len(merge.block_ids(changed)) != len(blocks):
            merge.keep_values_with_blocks(changed, blocks)
        return changed


def parse_setting(text: str) -> Setting:
    place = Place(f"--set {text if len(text) <= 80 else text[:77] + '...'}")
    key, equals, value = text.partition("=")
    steps = tuple(key.strip().split("."))
    if not equals or not steps[0] or len(steps) > limits.NESTING:
        raise refusal(place, "expected KEY=VALUE, such as work_types.paving.crews=2")
    if not value.strip():
        raise refusal(place, "give a value after the =, or null to remove the key")
    parsed, faults = parse_yaml(value, place.file or "", numbered=False)
    if faults:
        raise InputError(faults)
    return Setting(steps, parsed, place)


@dataclass(frozen=True)
class _Change:
    setting: Setting
    blocks: list[str]

    def in_map(self, data: dict[str, Any], steps: tuple[str, ...], done: tuple[str, ...]) -> Map:
        changed, place = Map(data), self.setting.place
        is_by_id = done[-1:] == ("crews",) or (
            self._is_per_block(done) and not (_own(done) == ("speed",) and _is_range_key(steps[0]))
        )
        key, rest = (".".join(steps), ()) if is_by_id else (steps[0], steps[1:])
        if rest:
            inner = self._opened(changed, key, (*done, key), rest)
            descend = self._in_list if isinstance(inner, list) else self.in_map
            changed.put(key, descend(inner, rest, (*done, key)), place_of(data, key) or place)
        elif self.setting.value is None and key in changed:
            del changed[key]
        elif self.setting.value is None and is_by_id and self._is_per_block(done):
            if key not in self.blocks:
                raise refusal(place, unknown("block", key, self.blocks))
        else:
            # A null for a key that is not there goes on to the schema, which knows if it exists.
            changed.put(key, self.setting.value, place)
        return changed

    def _is_per_block(self, keys: tuple[str, ...]) -> bool:
        return keys[:1] == ("work_types",) and _own(keys) in merge.BY_BLOCK

    def _opened(self, parent: Map, key: str, keys: tuple[str, ...], rest: tuple[str, ...]) -> Any:
        """The map or list under a key, in the form that the rest of the setting needs."""
        inner, place = parent.get(key), place_of(parent, key)
        if inner is None:
            lists = {1: _LISTS, 3: _INNER_LISTS}.get(len(keys), ())
            return Items() if key in lists else Map()
        if self._is_per_block(keys):
            as_range = _own(keys) == ("speed",) and (
                _is_range_key(rest[0]) or is_speed_range(inner)
            )
            inner = merge.reshaped(inner, as_range, self.blocks, place)
        elif key in ("tables", "table") and isinstance(inner, str):
            inner = merge.placed({"file": inner}, place)
        elif key == "keep_up" and isinstance(inner, dict) and rest[0].isdecimal():
            inner = Items([(inner, place)])
        if not isinstance(inner, dict | list):
            message = f"{'.'.join(keys)} is one value, with no key {shown(rest[0])} in it"
            raise refusal(self.setting.place, message)
        return inner

    def _in_list(self, items: Any, steps: tuple[str, ...], done: tuple[str, ...]) -> Items:
        listed, value = entries(items), self.setting.value
        index, rest = self._find(items, steps, done)
        if index == len(items):
            if _kind(done) and isinstance(value, dict):
                value = _with_id(value, ".".join(steps), self.setting.place)
            listed.append((value, self.setting.place))
        elif rest:
            item, place = listed[index]
            if done == ("tables",) and isinstance(item, str):
                item = merge.placed({"file": item}, place)
            if not isinstance(item, dict):
                raise refusal(self.setting.place, f"{shown(item)} has no key {shown(rest[0])}")
            listed[index] = (self.in_map(item, rest, (*done, str(index))), place)
        elif value is None:
            del listed[index]
        else:
            if (name := id_of(items[index])) and isinstance(value, dict):
                value = _with_id(value, name, self.setting.place)
            listed[index] = (value, self.setting.place)
        return Items(listed)

    def _find(
        self, items: list[Any], steps: tuple[str, ...], done: tuple[str, ...]
    ) -> tuple[int, tuple[str, ...]]:
        """The item that the steps name, by id, name or number from 1, and the steps after it."""
        names = {
            name: index
            for index, item in enumerate(items)
            if isinstance(item, dict) and (name := id_of(item) or id_of({"id": item.get("name")}))
        }
        for length in range(len(steps), 0, -1):
            if (name := ".".join(steps[:length])) in names:
                return names[name], steps[length:]
        kind = _kind(done)
        is_addition = len(steps) == 1 and self.setting.value is not None
        if kind and is_addition and isinstance(self.setting.value, dict):
            return len(items), ()
        if kind:
            raise refusal(self.setting.place, unknown(kind, steps[0], names))
        if steps[0].isdecimal() and 1 <= int(steps[0][:9]) <= len(items) + is_addition:
            return int(steps[0][:9]) - 1, steps[1:]
        message = f"{done[-1]} has no item {shown(steps[0])}; it has {len(items)}, counted from 1"
        raise refusal(self.setting.place, message)


def _own(keys: tuple[str, ...]) -> tuple[str, ...]:
    """The keys that lead on from a work type, or from its option."""
    return keys[4:] if keys[2:3] == ("options",) else keys[2:]


def _kind(keys: tuple[str, ...]) -> str | None:
    """What the list at these keys holds, if its items have ids."""
    if keys[2:] == ("options",):
        return "option"
    return merge.BY_ID.get(keys[0]) if len(keys) == 1 else None


def _is_range_key(key: str) -> bool:
    return is_speed_range({key: None})


def _with_id(value: dict[str, Any], name: str, place: Place) -> Map:
    item = Map(value)
    if "id" not in item:
        item.put("id", name, place)
    return item
