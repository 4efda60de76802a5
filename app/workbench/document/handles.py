"""The points by which the limits are dragged, and what dragging one does to the specification."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from stripwright.base.printing import hz
from stripwright.spec.keys.reject import rejection_to_mapping
from stripwright.synth.coverage import judged_passbands
from stripwright.synth.specification import Rejection, Specification
from stripwright.workbench.document.fields import shown, with_field
from stripwright.workbench.document.keys import Path, Values, at
from stripwright.workbench.document.reading import dotted, reading_of
from stripwright.workbench.document.text import rewritten

_NARROWEST = 0.02  # of the chart's width, between the ends of a range


@dataclass(frozen=True)
class Handle:
    path: Path  # of its value
    end: int  # of a range
    label: str
    frequency: float
    level: float
    moves: str  # "x", "y" or both
    ends: tuple[float, ...] = ()

    @property
    def name(self) -> str:
        return f"{dotted(self.path)}.{self.end}"


def handles_of(spec: Specification, values: Values) -> Iterator[Handle]:
    for channel, own in enumerate(spec.filters or (spec,)):
        holder = ("channels", str(channel)) if spec.channels else ()
        for k, edge in enumerate(own.passband):
            yield Handle((*holder, "passband"), k, f"Passband edge, {hz(edge)}", edge, 0.0, "x", own.passband)
        if own.return_loss:
            is_own = at(values, (*holder, "return_loss")) or at(values, (*holder, "vswr"))
            path, middle = (*(holder if is_own else ()), "return_loss"), sum(judged_passbands(own)[0]) / 2
            yield Handle(
                path, channel, f"Return loss, {own.return_loss:.3g} dB", middle, -own.return_loss, "y"
            )
        places = (k for k, entry in enumerate(at(values, (*holder, "reject")) or ()) if entry is not None)
        for k, each in zip(places, own.reject, strict=False):
            ends = tuple(dict.fromkeys((each.start, each.stop)))
            for end, f in enumerate(ends):
                if 0 < f < math.inf:
                    label = f"Rejection of {each.by:g} dB, {hz(f)}"
                    yield Handle((*holder, "reject", str(k)), end, label, f, -each.by, "xy", ends)


def dragged(text: str, name: str, frequency: float | None, level: float | None, span: float) -> str | None:
    """None where the limits would be impossible. Values are rounded to a pixel of a chart `span` wide."""
    reading = reading_of(text)
    handles = handles_of(reading.job.specification, reading.values) if reading.job else ()
    if not (handle := next((each for each in handles if each.name == name), None)):
        return None
    path, ends, old = handle.path, list(handle.ends), at(reading.values, handle.path)
    if frequency is not None and ends:
        ends[handle.end] = round(frequency, -math.floor(math.log10(span / 300)))
        if len(ends) == 2 and ends[1] - ends[0] < min(_NARROWEST * span, handle.ends[1] - handle.ends[0]):
            return None
        if ends[handle.end] <= 0:
            return None
    by = -handle.level if level is None else max(1, round(-level))
    changes: dict[Path, Any] = {}
    if path[-1] == "return_loss":
        changes = {path: f"{by:g} dB", (*path[:-1], "vswr"): None} if level is not None else {}
    elif path[-1] != "passband":
        before, after = (
            rejection_to_mapping(Rejection(own[0], own[-1], depth))
            for own, depth in ((handle.ends, -handle.level), (ends, by))
        )
        moved = {(*path, key): value for key, value in after.items() if value != before[key]}
        is_alike = isinstance(old, dict) and old.keys() == after.keys()
        changes = moved if is_alike or not moved else {path: shown(after, path)}
    elif frequency is not None and isinstance(old, list | dict) and len(old) == len(ends):
        step = str(handle.end) if isinstance(old, list) else ("from", "to")[handle.end]
        changes = {(*path, step): hz(ends[handle.end], 9)}
    elif frequency is not None:
        text = with_field(text, path, " to ".join(hz(edge, 9) for edge in ends))
    new = rewritten(text, changes)
    return new if reading_of(new).job else None
