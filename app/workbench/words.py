"""The engine's messages speak of flags and keys. On the page they speak of its fields."""

import os
import re
import traceback

from stripwright.base.errors import StripwrightError

_FIELDS = {
    "cell": "Cell",
    "drill-layer": "Drill layer",
    "enclosure": "In a box",
    "file": "Files",
    "footprint": "Footprint",
    "hold": "Hold still",
    "ignore": "Ignore at",
    "join": "Join gaps up to",
    "layer": "Copper layer",
    "layers": "Coupon layers",
    "like": "Drawn for",
    "mask": "Solder mask",
    "measured-ports": "Measured ports",
    "most": "Largest move",
    "part": "Parts",
    "port": "Ports",
    "region": "Region",
    "start": "Start",
    "stop": "Stop",
    "unit": "Unit",
}
_PHRASES = {
    r"[;.] ['`]stripwright substrates['`] lists them": "",
    r"--tune em": "the full-wave model",
    r"Lower --refine or ": "Lower ",
    r"([Ll])eave out --tune none": r"\1eave “first cut” for another model",
    r"tune bars with --tune circuit": "choose another model for bars",
    r"--margin auto": "A margin for yield",
    r"build again with --substrate .*": "press “Build the second board”.",
    r"([Gg])ive --substrate": r"\1ive it the specification's laminate",
    r"--substrate": "the specification's laminate",
    r"([Gg])ive --spec\b": r"\1ive the specification",
    r", and give --capacitor-tolerance": "",
    r"'stripwright build [^']*' designs it afresh, and --fix holds a dimension": "Import its specification",
    r"`stripwright synth`": "the synthesis under Specify",
    r" Give --frequency for electrical lengths\.": "",
    r"Run 'stripwright build' on it": "Build it",
    r"`([^`\n]+)`": r"“\1”",
}
_FLAG = re.compile(rf"(?<![\w-])--({'|'.join(_FIELDS)})(?![\w-])")


def for_the_page(text: str) -> str:
    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    return _FLAG.sub(lambda found: f"“{_FIELDS[found[1]]}”", text)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." * (text[-1:] not in ".?")


def without_folders(text: str, folder: os.PathLike[str]) -> str:
    """A file in storage, which is in `folder`, goes by its own name."""
    return re.sub(re.escape(os.fspath(folder)) + r"[/\\]\w{16}[/\\]", "", text)


def message_of(error: Exception, folder: os.PathLike[str]) -> str:
    if isinstance(error, StripwrightError):
        text = without_folders(str(error), folder)
        is_a_name = re.match(r"\S+\.\w", text)
        return for_the_page(text) if is_a_name else sentence(for_the_page(text))
    if os.environ.get("STRIPWRIGHT_DEBUG"):
        traceback.print_exception(error)
    return f"This is a fault in Stripwright. {type(error).__name__}: {error}"
