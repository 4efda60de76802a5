"""Names in any spelling, and the nearest one to a misspelling."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TypeVar

from stripwright.base.errors import InputError

Name = TypeVar("Name", bound=str)


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """Letters and digits alone, so that `Band-Pass`, `band pass` and `bandpass` are one name."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name).casefold() if letter.isalnum())


def quoted(text: str) -> str:
    """A user's text for a message: short, and free of control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def spellings(aliases: Mapping[Name, Iterable[str]]) -> dict[str, Name]:
    """Each name, under its own folded spelling and those of its aliases."""
    return {fold(alias): name for name, others in aliases.items() for alias in (str(name), *others)}


def suggestion(text: str, known: Mapping[str, str]) -> str:
    """The nearest of the names in a table of `spellings`, if any is near, and then all of them."""
    near = difflib.get_close_matches(fold(text)[:60], known, n=1)
    choices = f"Choose from {', '.join(dict.fromkeys(known.values()))}."
    return f"Did you mean '{known[near[0]]}'? {choices}" if near else choices


def choose(text: str, what: str, aliases: Mapping[Name, Iterable[str]]) -> Name:
    known = spellings(aliases)
    if fold(text) not in known:
        raise InputError(f"{what}: {quoted(text)} is not known. {suggestion(text, known)}")
    return known[fold(text)]
