"""A specification's text, read as far as it can be, and written back with its comments."""

import difflib
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.scalarstring import DoubleQuotedScalarString
from ruamel.yaml.tokens import ScalarToken

from stripwright.base.document import as_yaml, parse_document
from stripwright.base.errors import InputError
from stripwright.workbench.document.keys import Path, Values, changed, plain, proper, properly

SOURCE = "the specification"
MOST_TEXT = 100_000  # characters
_ENTRY = re.compile(r"(?<=\n)(?=[^\s\-\]}#]|-\S)")  # where a key of the top level starts
_STAND_IN = re.compile(r"(?m)^ *#\ue000(\d+)$\n?")
_NEEDS_QUOTES = re.compile(r"^[:“„‘«]|\?")  # for our reader, though not for ruamel
_LONGEST_FLOW = 90  # characters, beyond which a mapping gets a line for each key


@dataclass(frozen=True)
class Text:
    """Entries that do not parse are set aside, so that the rest can still be shown and changed."""

    sound: str  # with a comment in the place of each of `broken`
    typed: Values
    broken: tuple[str, ...] = ()
    fault: str = ""

    @cached_property
    def values(self) -> Values:
        return properly(self.typed)


def _typed(text: str) -> Values:
    node = parse_document(text, SOURCE)
    if not isinstance(node.value, dict | None):
        raise node.error("needs keys with values, such as 'response: bandpass'.")
    return plain(node) or {}


@lru_cache(maxsize=32)
def text_of(text: str) -> Text:
    try:
        return Text(text, _typed(text))
    except InputError as error:
        fault = str(error)
    sound = ""
    broken: list[str] = []
    typed: Values = {}
    for entry in _ENTRY.split(text):
        with suppress(InputError):
            if (own := _typed(entry)).keys().isdisjoint(typed) and not entry.startswith(("{", "---", " ")):
                sound, typed = sound + entry, typed | own
                continue
        sound += f"#\ue000{len(broken)}\n"
        broken.append(entry.removesuffix("\n") + "\n")
    return Text(sound, typed, tuple(broken), fault)


def rewritten(text: str, changes: Mapping[Path, Any]) -> str:
    """No comment is lost. A broken entry whose key is changed is left as a comment."""
    old = text_of(text)
    wanted = changed(old.typed, changes)
    if wanted == old.typed:
        return text
    source = as_yaml(old.sound)
    new = _dumped(_synced(deepcopy(_tree(source)), wanted, ()), source)
    if text_of(new).typed != wanted:  # an alias ties two values together
        new = _dumped(_synced(None, wanted, ()), source)

    def restored(found: re.Match[str]) -> str:
        entry = old.broken[int(found[1])]
        is_replaced = proper((), entry.partition(":")[0], None)[0] in {path[0] for path in changes}
        return re.sub(r"(?m)^(?=[^#\n])", "# ", entry) if is_replaced else entry

    new = _with_comments_of(source, new)
    return _STAND_IN.sub(restored, new) if old.broken else new


class _AllText(VersionedResolver):
    """As our reader does, it gives no value a type, so `5` and `1e9` need no quotes."""

    @property
    def versioned_resolver(self) -> Any:
        null = [("tag:yaml.org,2002:null", re.compile(r"(?i)^(~|null|)$"))]
        return dict.fromkeys(("", "~", "n", "N"), null)


def _yaml() -> YAML:
    yaml = YAML()
    yaml.Resolver, yaml.preserve_quotes, yaml.width, yaml.allow_duplicate_keys = _AllText, True, 4096, True
    return yaml


@lru_cache(maxsize=4)
def _tree(source: str) -> Any:
    """None where it has no keys, as in JSON that is to become plain YAML."""
    with suppress(YAMLError):
        if isinstance(tree := _yaml().load(source), CommentedMap) and not tree.fa.flow_style():
            return tree
    return None


def _dumped(tree: CommentedMap, like: str) -> str:
    yaml, stream = _yaml(), io.StringIO()
    dash = len(found[1]) if (found := re.search(r"(?m)^( *)- ", like)) else 2
    yaml.indent(mapping=2, sequence=dash + 2, offset=dash)
    yaml.dump(tree, stream)
    return stream.getvalue() if tree else ""


def _synced(node: Any, wanted: Any, path: Path) -> Any:
    """ruamel's `node`, changed no more than it takes to hold `wanted`."""
    if node == wanted:
        return node
    if not isinstance(wanted, dict | list):
        return DoubleQuotedScalarString(wanted) if wanted and _NEEDS_QUOTES.search(wanted) else wanted
    kind = CommentedMap if isinstance(wanted, dict) else CommentedSeq
    if not isinstance(node, kind):
        node = kind()
        if path and path not in (("reject",), ("channels",)):
            node.fa.set_flow_style()
    if isinstance(wanted, dict):
        for key in [key for key in node if key not in wanted]:
            del node[key]
        for k, (key, item) in enumerate(wanted.items()):
            if key in node:
                node[key] = _synced(node[key], item, (*path, key))
            else:
                node.insert(k, key, _synced(None, item, (*path, key)))
        if len(path) == 1 and len(str(wanted)) > _LONGEST_FLOW and len(wanted) > 4:
            node.fa.set_block_style()
        return node
    while len(node) > len(wanted):  # the first that differs has been taken out
        del node[next((k for k, item in enumerate(wanted) if node[k] != item), len(wanted))]
    node.extend([None] * (len(wanted) - len(node)))
    for k, item in enumerate(wanted):
        if node[k] != item:
            node[k] = _synced(node[k], item, (*path, str(k)))
    return node


def _comments(text: str) -> Iterator[tuple[int, str]]:
    """Each with the number of its line."""
    bare = list(text)
    with suppress(YAMLError):
        for token in _yaml().scan(text) if re.search(r"""["'|>]|\S#""", text) else ():
            if isinstance(token, ScalarToken):
                own = slice(token.start_mark.index, token.end_mark.index)
                bare[own] = "".join(bare[own]).replace("#", " ")
    for number, line in enumerate("".join(bare).split("\n")):
        if "#" in line:
            yield number, line[line.index("#") :].rstrip()


def _with_comments_of(old: str, new: str) -> str:
    """ruamel drops the comments that follow a value along with it. They get lines of their own."""
    before, lines, kept = old.split("\n"), new.split("\n"), [comment for _, comment in _comments(new)]
    lost = []
    for number, comment in _comments(old):
        if comment in kept:
            kept.remove(comment)
        else:
            lost.append((number, comment))
    steps = difflib.SequenceMatcher(None, before, lines, autojunk=False).get_opcodes() if lost else []
    for number, comment in reversed(lost):
        place = next(min(c + number - a, d) for _, a, b, c, d in steps if a <= number < b)
        lines.insert(min(place, len(lines) - 1), re.sub(r"\S.*", "", before[number]) + comment)
    return "\n".join(lines)
