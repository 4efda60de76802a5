"""YAML and JSON as nodes that remember their lines.

No value is given a type here, so YAML cannot build an object or read `010` as 8.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from stripwright.base.errors import InputError
from stripwright.base.files import read_bytes
from stripwright.base.node import MAX_DEPTH, Node, Tree
from stripwright.base.spelling import quoted
from stripwright.base.text import decode_text

_MAX_FILE_BYTES = 8_000_000  # a design file holds every polygon
_MAX_YAML_CHARACTERS = 100_000
_MAX_ALIASES = 50
_MAX_YAML_VALUES = 5_000
_MAX_JSON_VALUES = 300_000
_TAB = 4  # YAML forbids tabs, and editors insert them

_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "null", "seq", "map")}
_JSON_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[\[\]{}\n]|[^\s,:\[\]{}"]+')
# The fence round text copied from a README, and the comment lines that editors allow in JSON.
_NOT_CONTENT = re.compile(r"(?m)^[ \t]*+(```|//).*")
# Lines that look right to an engineer and are not YAML.
_SLIPS = {
    r"[:,-] +>=? ?[\d.]": "YAML gives '>' a meaning of its own. Leave it out, or put the value in quotes.",
    r"\] *[A-Za-zµ]": "text follows the bracket. Give each value its own unit, as in [2.35 GHz, 2.55 GHz].",
    r"^[\w ]+=": "has '=' where YAML has a colon. Write 'key: value'.",
    r"^ *-[^-\s]": "a list's dash needs a space after it.",
}
# What word processors and web pages put into pasted text.
_PASTED = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\f", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\u00ad", "")
    | {"：": ": "}
)


def read_document(path: Path) -> Node:
    return parse_document(decode_text(read_bytes(path, _MAX_FILE_BYTES), str(path)), str(path))


def parse_document(text: str, source: str, lines: bool = True) -> Node:
    """`lines` is false for the text of a flag, which has no line to name."""
    tree = Tree(source, lines)
    text = _NOT_CONTENT.sub("", text)
    if _is_json(text, tree):
        _add_json(text, tree)
    else:
        _add_yaml(text, tree)
    found = [node for node in tree.open[0].items if node.value is not None]
    if len(found) > 1:
        raise found[1].error("a second document starts here. Give each its own file, or remove the '---'.")
    return found[0] if found else Node(None, source)


def as_yaml(text: str) -> str:
    """What a stricter parser needs to be given, to read the same. Whatever is skipped becomes a comment."""
    return _unpasted(_NOT_CONTENT.sub(r"# \g<0>", text)).expandtabs(_TAB)


def _unpasted(text: str) -> str:
    text = text.translate(_PASTED)
    return re.sub(r'(?m)(?<=[ ,{])//(?=[^"\n]*$)', " # ", text) if text.lstrip().startswith("{") else text


def _is_json(text: str, tree: Tree) -> bool:
    """JSON with a comment or a trailing comma is left to YAML, if it is short enough."""
    if not text.lstrip().startswith("{"):
        return False
    try:
        json.loads(text, parse_int=str, parse_float=str)
    except RecursionError:
        raise InputError(f"{tree.source}: nested more than {MAX_DEPTH} deep. Check the brackets.") from None
    except json.JSONDecodeError as error:
        if len(text) > _MAX_YAML_CHARACTERS:
            raise InputError(f"{tree.place(error.lineno)}: not valid JSON ({error.msg}).") from None
        return False
    return True


def _add_json(text: str, tree: Tree) -> None:
    """Walk valid JSON by its tokens, because `json` keeps neither lines nor repeated keys."""
    line, place = 1, tree.place(1)
    for token in _counted((found[0] for found in _JSON_TOKEN.finditer(text)), _MAX_JSON_VALUES, tree):
        if token == "\n":
            line += 1
            place = tree.place(line)
        elif token in ("{", "["):
            tree.begin(token == "{", place)
        elif token in ("}", "]"):
            tree.end()
        elif token[0] == '"':
            tree.add(Node(_encodable(json.loads(token)), place))
        else:
            tree.add(Node(None if token == "null" else token, place))


def _add_yaml(text: str, tree: Tree) -> None:
    if len(text) > _MAX_YAML_CHARACTERS:
        raise InputError(
            f"{tree.source} is larger than {_MAX_YAML_CHARACTERS // 1000} kB, the most YAML that is read. "
            "Check that it is the right file."
        )
    text = _unpasted(text)
    events = _join_decimal_commas(_events(text, tree), text.expandtabs(_TAB))
    aliases = 0
    for event in _counted(events, _MAX_YAML_VALUES, tree):
        place = tree.place(event.start_mark.line + 1)
        if getattr(event, "tag", None) not in (None, "!", *_PLAIN_TAGS):
            raise InputError(
                f"{place}: YAML tags such as {quoted(event.tag)} are not read. Write a plain value."
            )
        if isinstance(event, yaml.AliasEvent):
            aliases += 1
            if aliases > _MAX_ALIASES:
                raise InputError(f"{place}: more than {_MAX_ALIASES} aliases. Write the values out.")
            if event.anchor not in tree.anchors:
                raise InputError(f"{place}: the alias *{event.anchor} names no finished value above it.")
            tree.add(replace(tree.anchors[event.anchor], place=place))
        elif isinstance(event, yaml.ScalarEvent):
            tree.add(Node(_scalar(event), place), event.anchor)
        elif isinstance(event, yaml.CollectionStartEvent):
            tree.begin(isinstance(event, yaml.MappingStartEvent), place, event.anchor)
        elif isinstance(event, yaml.CollectionEndEvent):
            tree.end()


def _scalar(event: yaml.ScalarEvent) -> str | None:
    if event.style:
        return _encodable(event.value)
    if event.value.lower() in ("", "~", "null"):
        return None
    return re.sub(r"^[“„‘«](.*)[”“’»]$", r"\1", event.value)


def _encodable(text: str) -> str:
    """Escapes can spell half a surrogate pair, which no file or terminal takes."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _counted(tokens: Iterable[Any], limit: int, tree: Tree) -> Iterator[Any]:
    for count, token in enumerate(tokens):
        if count > limit:
            raise InputError(
                f"{tree.source} holds more than {limit} values. Check that it is the right file."
            )
        yield token


def _events(text: str, tree: Tree) -> Iterator[Any]:
    try:
        yield from yaml.parse(text.expandtabs(_TAB), Loader=yaml.BaseLoader)
    except yaml.reader.ReaderError as error:
        place = tree.place(text.expandtabs(_TAB).count("\n", 0, error.position) + 1)
        raise InputError(f"{place}: holds a control character. Save the file as plain text.") from None
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, tree)) from None
    except (ValueError, OverflowError):
        raise InputError(f"{tree.source}: holds an escape or a directive that is not valid YAML.") from None


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, tree: Tree) -> str:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    start = error.context_mark.line + 1 if error.context_mark else line
    rows = dict(enumerate(text.split("\n")[:line], 1))
    tabbed = [number for number, row in rows.items() if re.match(r" *\t", row)]
    if tabbed and tabbed[-1] >= line - 1 and re.search(r"(?m)^ +\S", text):
        return f"{tree.place(tabbed[-1])}: is indented with a tab, and others with spaces. Use spaces."
    for number in (line, start):
        for slip, advice in _SLIPS.items():
            if re.search(slip, rows.get(number, "").partition("#")[0][:500]):
                return f"{tree.place(number)}: {advice}"
    context = f" {error.context}, which starts on line {start}" if start != line else ""
    return (
        f"{tree.place(line)}: not valid YAML: {error.problem}{context}. Write 'key: value' with a space "
        "after the colon, indent keys of one level alike, and close every bracket and quote."
    )


def _join_decimal_commas(events: Iterable[Any], text: str) -> Iterator[Any]:
    """Within brackets YAML splits `2,35 GHz` at its comma. Put such halves together again."""
    held = None
    for event in events:
        is_plain = isinstance(event, yaml.ScalarEvent) and not event.style
        if held is not None and is_plain:
            between = text[held.end_mark.index : event.start_mark.index]
            if between == "," and event.value[:1].isdigit():
                held.value, held.end_mark = f"{held.value},{event.value}", event.end_mark
                continue
            if "," in held.value and not between and not event.value:
                continue  # the value that YAML supplies for the second half, which it took for a key
        if held is not None:
            yield held
        # Six digits or more are a whole frequency in hertz.
        joinable = is_plain and re.fullmatch(r"[-+±]?\d{1,5}", event.value)
        held = event if joinable else None
        if held is None:
            yield event
