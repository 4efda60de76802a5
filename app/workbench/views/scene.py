"""What every view is drawn from."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from markupsafe import Markup

from stripwright.sim.sweep import Sweep
from stripwright.workbench.orders import Order, order_for
from stripwright.workbench.records import design_in, has_design, sweep_in
from stripwright.workbench.state import Json, Result, State
from stripwright.workbench.storage import Storage
from stripwright.workbench.views.specification import label_of

if TYPE_CHECKING:
    from stripwright.api.design import Design

Axes = tuple[float, float, float]  # the lowest and the highest frequency, and the depth in dB
Overlay = tuple[tuple[str, str], ...]  # labels and records
_MOST_NAMED = 3


@dataclass(frozen=True)
class Panel:
    """A slot, as it is shown."""

    slot: str
    result: Result | None
    html: Markup
    mark: str  # how its input has changed
    failure: str  # of a try with the present input
    is_busy: bool


@dataclass(frozen=True)
class Scene:
    state: State
    storage: Storage
    orders: tuple[Order, ...]
    news: Json  # of the first of those
    seconds: int

    @property
    def design(self) -> "Design | None":
        shown = self.state.shown
        return design_in(self.storage, shown) if shown and has_design(self.storage, shown) else None

    def panel(self, slot: str) -> Panel:
        state, now = self.state, order_for(self.state, slot).input
        result, failed = state.build if slot == "build" else state.results.get(slot), state.failures.get(slot)
        changes = result.changes(now) if result else []
        if result and "design" in now and state.build:  # it is as old as its design
            changes += state.build.changes(state.build_input)
        return Panel(
            slot,
            result,
            _view(self.storage, result.record) if result else Markup(),
            _mark(changes),
            failed.failure if failed and not failed.changes(now) else "",
            any(each.slot == slot for each in self.orders),
        )

    @property
    def overlay(self) -> Overlay:
        """The kept traces, and the measurements of the board that is shown."""
        state = self.state
        kept = [(each.name.strip() or "unnamed", each.record) for each in state.traces]
        own = [each for each in state.measurements if each.board == state.shown]
        measured = [
            (f"measured, {each.name}", each.record)
            for each in own
            if all(each.record != record for _, record in kept)
        ]
        labels = [label for label, _ in (*kept, *measured)]
        return tuple(
            (label + f" ({k + 1})" * (label in labels[:k]), record)
            for k, (label, record) in enumerate((*kept, *measured))
        )


def sweeps_of(storage: Storage, overlay: Overlay) -> dict[str, Sweep]:
    return {label: sweep_in(storage, record)[0] for label, record in overlay}


def _mark(changes: list[str]) -> str:
    if "fixed" in changes:  # these are written in with the first lock
        changes = [key for key in changes if key not in ("topology", "order", "options")]
    labels = list(dict.fromkeys(label_of((key,)).lower() for key in changes))
    if not labels:
        return ""
    named = labels if len(labels) <= _MOST_NAMED else [*labels[: _MOST_NAMED - 1], "more"]
    listed = " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))
    return f"Out of date: the {listed} changed."


@lru_cache(maxsize=16)
def _view(storage: Storage, record: str) -> Markup:
    file = storage.files(record).get(".view")
    return Markup(file.read_text("utf-8").replace('="files/~/', f'="files/{record}/') if file else "")
