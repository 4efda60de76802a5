"""A substrate or fabrication profile from a library name, a file or a mapping."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

from stripwright.base.document import parse_document, read_document
from stripwright.base.errors import InputError
from stripwright.base.fields import Entries, check_format, key_spellings, label, name_of_file, read_fields
from stripwright.base.node import Node
from stripwright.base.spelling import fold, quoted
from stripwright.substrates.catalogue import DEFAULT_FAB, find_fab, find_family, find_laminate, profiles
from stripwright.substrates.finishes import BARE
from stripwright.substrates.keys import (
    FAB_FIELDS,
    SUBSTRATE_FIELDS,
    SURFACE_KEYS,
    fab_from,
    substrate_from,
)
from stripwright.substrates.model import Fab, Substrate

_SUFFIXES = (".yaml", ".yml", ".json")
_FINDERS: dict[str, Callable[[str, str], object]] = {"substrate": find_family, "fab": find_fab}
_MAY_READ = ContextVar("may_read", default=True)


@contextmanager
def without_files() -> Iterator[None]:
    """For text that came from elsewhere: within the block, no value leads to a file."""
    before = _MAY_READ.set(False)
    try:
        yield
    finally:
        _MAY_READ.reset(before)


def may_read_files() -> bool:
    return _MAY_READ.get()


def load_substrate(name_or_path: str, folder: Path = Path()) -> Substrate:
    """A library name, a file relative to `folder`, or a mapping in braces."""
    return read_substrate(Node(str(name_or_path)), folder)


def load_fab(name_or_path: str = DEFAULT_FAB, folder: Path = Path()) -> Fab:
    """A library name, a file relative to `folder`, or a mapping in braces."""
    return read_fab(Node(str(name_or_path)), folder)


def read_substrate(node: Node, folder: Path) -> Substrate:
    node, name = _followed(node, "substrate", folder)
    if isinstance(node.value, str):
        return substrate_from(Entries(node), find_laminate(node.value, label(node, "substrate")))
    entries = read_fields(node, SUBSTRATE_FIELDS, "substrate")
    inherited = {}
    if "base" in entries.values:
        what = label(entries.nodes["base"], "base")
        inherited = find_laminate(entries.values["base"], what, entries.values.get("height"))
        sheet = substrate_from(Entries(node), inherited)
        if (changed := substrate_from(entries, inherited)) == sheet:
            return changed
        name = name or f"{sheet.name}, modified"
        own = ", ".join(key for key in entries.values if key not in ("base", "name", "format"))
        inherited["source"] = f"The library's {sheet.name}" + (f", with its own {own}." if own else ".")
    return substrate_from(entries, inherited | {"name": name or Substrate.name})


def read_fab(node: Node, folder: Path) -> Fab:
    node, name = _followed(node, "fab", folder)
    if isinstance(node.value, str):
        return find_fab(node.value, label(node, "fab"))
    entries = read_fields(node, FAB_FIELDS, "fab")
    base = find_fab(entries.values.get("base", DEFAULT_FAB), label(entries.nodes.get("base", node), "base"))
    if entries.values.keys() <= {"base", "format"}:
        return base
    if "base" not in entries.values:
        base = with_usual_surface(replace(base, name=entries.values.get("name", "")))
    return fab_from(entries, replace(base, name=name or Fab.name, source=""))


def with_usual_surface(fab: Fab) -> Fab:
    """Rules that bear a library profile's name were saved from it, and have its finish unless they say."""
    named = profiles().get(fab.name, profiles()[DEFAULT_FAB]).fab
    return replace(fab, **{key: getattr(named, key) for key in SURFACE_KEYS})


def usual_fab(substrate: Substrate | None) -> Fab:
    return find_fab((substrate and substrate.house) or DEFAULT_FAB, "the substrate's house")


def as_stored(spec: Node) -> Node:
    """The specification in a design file. There a substrate that names no finish has none."""
    keys = spec.value if isinstance(spec.value, dict) else {}
    if "substrate" not in keys or not isinstance(own := keys["substrate"].value, dict) or "finish" in own:
        return spec
    return replace(
        spec, value=keys | {"substrate": replace(keys["substrate"], value=own | {"finish": Node(BARE)})}
    )


def holds_fab(path: Path) -> bool:
    """Whether a file holds fabrication rules and no substrate."""
    content = read_document(path).value
    keys = {fold(key) for key in content} if isinstance(content, dict) else set()
    rules = key_spellings(FAB_FIELDS).keys() - key_spellings(SUBSTRATE_FIELDS).keys()
    return "substrate" not in keys and bool(keys & {"fab", *rules})


def named_file(text: str, key: str = "substrate", folder: Path = Path()) -> Path | None:
    """The file that a `substrate` or `fab` value names, or None for a library name or a mapping."""
    text = text.strip()
    if text.startswith("{"):
        return None
    if not _MAY_READ.get():
        if text.lower().endswith(_SUFFIXES):
            raise InputError(f"{key}: no file is opened by its path here. Drop the file on the page instead.")
        return None
    # A specification written on Windows has backslashes.
    paths = [
        folder / os.path.expanduser(form) for form in (text, text.replace("\\", "/")) if "\0" not in form
    ]
    found = next((path for path in paths if os.path.exists(path) and not os.path.isdir(path)), None)
    if paths and text.lower().endswith(_SUFFIXES):
        return found or paths[0]
    if found and not text.startswith((".", "/")):
        try:
            _FINDERS[key](text, key)
        except InputError:
            return found
        return None
    return found


def _followed(node: Node, key: str, folder: Path) -> tuple[Node, str | None]:
    """The mapping or library name that a value leads to, and the stem of its file if it is in one."""
    if not isinstance(node.value, str):
        check_format(node)
        return node, None
    if node.value.lstrip().startswith("{"):
        return _under_key(parse_document(node.value, node.place or key, lines=False), key), None
    path = named_file(node.value, key, folder)
    if path is None:
        return node, None
    if not os.path.exists(path):
        raise InputError(f"{label(node, key)}: {path} does not exist. Check the name and the folder.")
    return _under_key(read_document(path), key), name_of_file(path)


def _under_key(document: Node, key: str) -> Node:
    """A file holds the bare mapping, or has it under `key` as a specification or design file does."""
    check_format(document)
    if not isinstance(document.value, dict):
        raise document.error(f"holds no {key}. Write its keys as 'key: value', one a line.")
    found = {fold(typed): value for typed, value in document.value.items()}
    if "spec" in found and "format" in found:
        return _under_key(as_stored(found["spec"]), key)
    if key not in found:
        return document
    if "response" not in found:
        for typed, value in document.value.items():
            if fold(typed) not in ("substrate", "fab", "format") or found[fold(typed)] is not value:
                raise value.error(f"{quoted(typed)} stands beside '{key}:'. Indent it beneath, or remove it.")
    return found[key]
