"""A specification as plain values, and the paths of keys that lead into it."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from stripwright.base.errors import InputError
from stripwright.base.fields import key_spellings, unit_from_key
from stripwright.base.node import Node, as_node
from stripwright.base.spelling import fold
from stripwright.spec.keys.band import EDGE_FIELDS
from stripwright.spec.keys.job import FIELDS, POUR_FIELDS
from stripwright.spec.keys.options import OPTION_FIELDS, fixed_by_name
from stripwright.spec.keys.reject import REJECTION_FIELDS
from stripwright.substrates.keys import FAB_FIELDS, SUBSTRATE_FIELDS
from stripwright.substrates.stack_keys import ENCLOSURE_FIELDS

Path = tuple[str, ...]  # of proper keys, and of places in lists
Values = dict[str, Any]

_FIELDS = {
    "": FIELDS,
    "channels": FIELDS,
    "passband": EDGE_FIELDS,
    "reject": REJECTION_FIELDS,
    "substrate": SUBSTRATE_FIELDS,
    "fab": FAB_FIELDS,
    "enclosure": ENCLOSURE_FIELDS,
    "pour": POUR_FIELDS,
    "options": OPTION_FIELDS,
}
_NAMED = (("substrate",), ("fab",))  # a bare name stands for {base: name}


def plain(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: plain(item) for key, item in node.value.items()}
    return [*map(plain, node.value)] if isinstance(node.value, list) else node.value


def _holder(path: Path) -> str:
    return next((step for step in reversed(path) if not step.isdecimal()), "")


@cache
def _spellings(holder: str) -> dict[str, str]:
    return key_spellings(_FIELDS.get(holder, {}))


def is_key(path: Path, name: str) -> bool:
    return name in _FIELDS.get(_holder(path), {})


def proper(path: Path, typed: str, value: Any) -> tuple[str, Any]:
    """A key of the mapping at `path` in its proper spelling, with any unit in it moved to the value."""
    known = _spellings(_holder(path))
    if fold(typed) in known:
        return known[fold(typed)], value
    if _holder(path) == "fixed":
        with suppress(InputError):
            ((name, node),) = fixed_by_name(as_node({typed: value})).items()
            return name, plain(node)
    name, node = unit_from_key(typed, as_node(value))
    return (known[fold(name)], plain(node)) if fold(name) in known else (typed, value)


def _spelt_out(value: Any, path: Path) -> Any:
    """The long form of a value that has a short one."""
    if path in _NAMED and isinstance(value, str):
        return {"base": value}
    return [value] if path[-1:] == ("reject",) and value and not isinstance(value, list) else value


def properly(value: Any, path: Path = ()) -> Any:
    """With every key in its proper spelling, and every value in its long form."""
    value = _spelt_out(value, path)
    if isinstance(value, dict):
        pairs = (proper(path, *pair) for pair in value.items())
        return {key: properly(item, (*path, key)) for key, item in pairs}
    if isinstance(value, list):
        return [properly(item, (*path, str(k))) for k, item in enumerate(value)]
    return value


def at(values: Any, path: Path) -> Any:
    """In values that are spelt `properly`. None where there is nothing."""
    for step in path:
        steps = {str(k): item for k, item in enumerate(values)} if isinstance(values, list) else values
        values = steps.get(step) if isinstance(steps, dict) else None
    return values


def changed(typed: Values, changes: Mapping[Path, Any]) -> Values:
    """Keys keep the user's spelling and order. None removes a key, but holds a place within a list."""
    for path, value in changes.items():
        typed = _with(typed, (), path, value) or {}
    return typed


def _with(old: Any, here: Path, rest: Path, value: Any) -> Any:
    if not rest:
        return value
    old, step = _spelt_out(old, here), rest[0]
    if step.isdecimal() and not isinstance(old, dict):
        items, k = list(old) if isinstance(old, list) else [], min(int(step), 100)
        items += [None] * (k + 1 - len(items))
        items[k] = _with(items[k], (*here, step), rest[1:], value)
        return (items[:-1] if items[k] is None and k == len(items) - 1 else items) or None
    pairs = list(old.items()) if isinstance(old, dict) else []
    k = next((k for k, pair in enumerate(pairs) if proper(here, *pair)[0] == step), len(pairs))
    key, item = pairs[k] if k < len(pairs) else (step, None)
    if proper(here, key, "1")[1] != "1":  # its unit is in its key
        key, item = proper(here, key, item)
    new = _with(item, (*here, step), rest[1:], value)
    pairs[k : k + 1] = [(key, new)] if new is not None else []
    return pairs[0][1] if here in _NAMED and [key for key, _ in pairs] == ["base"] else dict(pairs) or None
