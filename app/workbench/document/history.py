"""One text, and the steps that led to it."""

import difflib
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple, Self

_MOST_STEPS, _MOST_CHARACTERS = 1000, 3_000_000


class Step(NamedTuple):
    text: str  # on its far side
    label: str


@dataclass(frozen=True)
class History:
    """A gesture, such as one drag or the typing in one field, is one step however many changes it sends."""

    text: str = ""
    undos: tuple[Step, ...] = ()
    redos: tuple[Step, ...] = ()
    gesture: str = ""  # the last
    has_step: bool = False  # whether that has changed anything

    def before(self, gesture: str) -> str:
        return self.undos[-1].text if self._continues(gesture) else self.text

    def _continues(self, gesture: str) -> bool:
        return bool(gesture) and gesture == self.gesture and self.has_step

    def changed(self, text: str, label: str, gesture: str = "") -> Self:
        start, undos = self.before(gesture), self.undos[: -1 if self._continues(gesture) else None]
        if text == start:
            return replace(self, text=text, undos=undos, gesture=gesture, has_step=False)
        undos = (*undos, Step(start, label))
        sizes = accumulate(len(step.text) for step in reversed(undos[-_MOST_STEPS:]))
        kept = max(1, sum(size <= _MOST_CHARACTERS for size in sizes))
        return replace(self, text=text, undos=undos[-kept:], redos=(), gesture=gesture, has_step=True)

    def undone(self) -> Self:
        if not self.undos:
            return self
        text, label = self.undos[-1]
        redos = (*self.redos, Step(self.text, label))
        return replace(self, text=text, undos=self.undos[:-1], redos=redos, gesture="")

    def redone(self) -> Self:
        if not self.redos:
            return self
        text, label = self.redos[-1]
        undos = (*self.undos, Step(self.text, label))
        return replace(self, text=text, undos=undos, redos=self.redos[:-1], gesture="")


def merged(base: str, typed: str, current: str) -> str:
    """`typed` was made from `base`, which has since become `current`. Where both changed, `typed` wins."""
    if base == current:
        return typed
    lines = base.split("\n")

    def edits(text: str) -> list[tuple[int, int, list[str]]]:
        own = text.split("\n")
        found = []
        for kind, a, b, c, d in difflib.SequenceMatcher(None, lines, own, autojunk=False).get_opcodes():
            if kind == "replace" and b - a == d - c:
                found += [(k, k + 1, [line]) for k, line in enumerate(own[c:d], a)]
            elif kind != "equal":
                found.append((a, b, own[c:d]))
        return found

    ours = edits(typed)
    theirs = [
        each
        for each in edits(current)
        if each not in ours and not any(a < each[1] and each[0] < b for a, b, _ in ours)
    ]
    for start, stop, new in sorted(theirs + ours, key=lambda edit: edit[:2])[::-1]:
        lines[start:stop] = new
    return "\n".join(lines)
