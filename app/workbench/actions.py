"""All that a user can do. An action gives a new state, so one that is refused has changed nothing."""

import inspect
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import msgspec
from msgspec import Meta

from stripwright.base.errors import InputError
from stripwright.base.node import as_node
from stripwright.engine.design import BuiltFilter
from stripwright.show.report.sweeps import KEPT
from stripwright.show.titles import dimension_title
from stripwright.spec.writer import job_to_mapping
from stripwright.workbench.document import fields, locks
from stripwright.workbench.document.handles import dragged
from stripwright.workbench.document.history import merged
from stripwright.workbench.document.keys import at, plain
from stripwright.workbench.document.reading import undotted
from stripwright.workbench.document.text import MOST_TEXT, rewritten, text_of
from stripwright.workbench.importing import imported
from stripwright.workbench.orders import TITLES, Order, order_for
from stripwright.workbench.records import design_in, has_design, recipe_in
from stripwright.workbench.state import Named, State
from stripwright.workbench.storage import Storage
from stripwright.workbench.views.forms import examples
from stripwright.workbench.views.specification import label_of, obstacle

MOST_MARKERS = 8
_SURFACE = ("mask", "finish", "above", "below")
_Line = Annotated[str, Meta(max_length=5000)]


class Turn:
    """What an action is given, and what it asks for beside the new state."""

    def __init__(self, state: State, storage: Storage, gesture: str) -> None:
        self.state, self.storage, self.gesture = state, storage, gesture
        self.orders: list[Order] = []
        self.cancelled = ""  # a slot
        self.tab = ""

    @property
    def start(self) -> str:
        """Each change of a gesture is made to the text from which that started."""
        return self.state.before(self.gesture)

    def changed(self, text: str, label: str, editing: str = "") -> State:
        return replace(self.state.changed(text, label, self.gesture), editing=editing)

    def require_built(self) -> None:
        if not self.state.shown or not has_design(self.storage, self.state.shown):
            raise InputError("No board is built yet. Press Build.")

    @property
    def design(self) -> BuiltFilter:
        """The one that is tuned by hand."""
        self.require_built()
        design = design_in(self.storage, self.state.shown)
        if not locks.is_same_structure(design, self.state.reading):
            raise InputError("The specification now asks for another structure. Press Build, or Undo.")
        return design

    def title(self, dimension: str) -> str:
        if dimension not in self.design.dimensions:
            raise InputError("This design has no such dimension.")
        return dimension_title(dimension, self.design.spec.response)


ACTIONS: dict[str, Callable[..., State]] = {}


def _action(function: Callable[..., State]) -> Callable[..., State]:
    """Lists it, with a check of its arguments against its signature."""
    _, *taken = inspect.signature(function).parameters.values()
    shape = msgspec.defstruct(
        function.__name__,
        [
            (own.name, own.annotation, msgspec.NODEFAULT if own.default is own.empty else own.default)
            for own in taken
        ],
        forbid_unknown_fields=True,
    )

    def checked(turn: Turn, **given: object) -> State:
        try:
            arguments = msgspec.convert(given, shape)
        except msgspec.ValidationError as error:
            raise InputError(f"The workbench cannot take that: {error}") from None
        return function(turn, **msgspec.structs.asdict(arguments))

    ACTIONS[function.__name__] = checked
    return function


@_action
def type_text(turn: Turn, value: str, base: str) -> State:
    if len(value) > MOST_TEXT:
        raise InputError(f"A specification has at most {MOST_TEXT // 1000} kB. Check what was pasted.")
    return turn.changed(merged(base, value, turn.state.text), "the typing")


@_action
def set_field(turn: Turn, path: Annotated[str, Meta(min_length=1, max_length=400)], value: _Line) -> State:
    steps, earlier = undotted(path), (step.text for step in reversed(turn.state.undos))
    text = fields.with_field(locks.adopted(turn.start, steps[0]), steps, value, earlier)
    is_same = text == locks.adopted(turn.start, steps[0])
    return turn.changed(turn.start if is_same else locks.with_structure_freed(text), label_of(steps), path)


@_action
def remove(turn: Turn, path: Annotated[str, Meta(min_length=1, max_length=400)]) -> State:
    text = locks.with_structure_freed(fields.without(turn.state.text, undotted(path)))
    return turn.changed(text, label_of(undotted(path)))


@_action
def drag(
    turn: Turn, handle: str, frequency: float | None, level: float | None, span: Annotated[float, Meta(gt=0)]
) -> State:
    text = dragged(turn.start, handle, frequency, level, span)
    return turn.state if text is None else turn.changed(text, "the drag")


@_action
def example(turn: Turn, name: str) -> State:
    return turn.changed(examples().get(name, ""), "the example" if name else "the empty page")


@_action
def undo(turn: Turn) -> State:
    return replace(turn.state.undone(), editing="")


@_action
def redo(turn: Turn) -> State:
    return replace(turn.state.redone(), editing="")


@_action
def set_dimension(turn: Turn, name: str, value: _Line) -> State:
    """To move a dimension is to lock it."""
    label = turn.title(name)
    return turn.changed(
        locks.with_locks(turn.start, turn.design, {name: value}) if value.strip() else turn.start, label
    )


@_action
def lock(turn: Turn, name: str, value: str) -> State:
    label, text = f"the lock on {turn.title(name)}", turn.state.text
    if not value:
        return turn.changed(locks.unlocked(text, [name]), label)
    if name in locks.locks_in(turn.state.reading.values):
        return turn.state
    size = f"{locks.in_units(name, turn.design.dimensions[name]):g}"
    return turn.changed(locks.with_locks(text, turn.design, {name: size}), label)


@_action
def unlock_all(turn: Turn) -> State:
    return turn.changed(locks.unlocked(turn.state.text), "the unlocking")


@_action
def set_setting(turn: Turn, name: Annotated[str, Meta(max_length=80)], value: _Line) -> State:
    return replace(turn.state, settings=turn.state.settings | {name: value})


def _require_sound(state: State, needs_board: bool) -> None:
    if why := obstacle(state, needs_board):
        raise InputError(why)


@_action
def run(turn: Turn, slot: str, formats: str = "", tab: str = "") -> State:
    turn.tab = tab
    state, (task, _, subject) = turn.state, slot.partition(":")
    known = [each.record for each in state.boards] + [each.record for each in state.measurements]
    if (
        task not in TITLES
        or bool(subject) != (task in ("simulate", "check_board", "tune_board", "calibrate"))
        or subject not in ("", *known)
    ):
        raise InputError("That is no longer on the page. Reload it.")
    order = order_for(state, slot)
    is_of_copper, values = task in ("check_board", "tune_board"), state.reading.values
    # Copper needs no order, and with `require` no response. Its task then says what else is amiss.
    is_for_copper = is_of_copper and not state.reading.job and values.keys() & {"response", "require"}
    if "text" in order.arguments and not is_for_copper:
        _require_sound(
            state, needs_board=task != "synthesis" and (not is_of_copper or "laminate" in order.input["form"])
        )
    if "design" in order.input:
        turn.require_built()
    if task == "export" and state.build and state.build.changes(state.build_input):
        raise InputError("The design is out of date. Press Build, or Undo.")
    if task == "calibrate" and not order.input["board"]:
        raise InputError("Import the design file of the board that was measured, or build it and choose it.")
    turn.orders.append(
        replace(order, arguments=order.arguments | ({"formats": formats} if task == "export" else {}))
    )
    return state


@_action
def confirm(turn: Turn) -> State:
    """Judges the copper as it stands. All its dimensions are held for that, though not in the document."""
    state, design = turn.state, turn.design
    _require_sound(state, needs_board=True)
    held = job_to_mapping(replace(design.job, fixed=design.dimensions))["fixed"]
    free = {name: size for name, size in held.items() if name not in locks.locks_in(state.reading.values)}
    arguments = {"text": locks.with_locks(state.text, design, free), "tune": "auto", "margin": "usual"}
    turn.orders.append(Order("build", state.build_input, arguments))
    return state


@_action
def choose(turn: Turn, topology: str) -> State:
    """Builds one of those that were compared. Locks belong to a topology, and so were not compared."""
    text = rewritten(locks.unlocked(turn.state.text), {("topology",): topology})
    turn.state = turn.changed(text, "Topology")
    return run(turn, "build", tab="results")


@_action
def cancel(turn: Turn, slot: str) -> State:
    turn.cancelled = slot
    return turn.state


@_action
def add_marker(turn: Turn, frequency: float) -> State:
    if len(turn.state.markers) >= MOST_MARKERS:
        raise InputError(f"There are {MOST_MARKERS} markers already. Remove one first.")
    return replace(turn.state, markers=tuple(dict.fromkeys((*turn.state.markers, frequency))))


@_action
def remove_marker(turn: Turn, frequency: float) -> State:
    return replace(turn.state, markers=tuple(each for each in turn.state.markers if each != frequency))


@_action
def keep(turn: Turn, record: str) -> State:
    """A build, a simulation or a measurement, as a trace with a name of its own."""
    state = turn.state
    titles = {each.record: each.title for each in (*state.builds, *state.results.values())}
    titles |= {each.record: each.name for each in state.measurements}
    if record not in titles or "sweep.npz" not in turn.storage.files(record):
        raise InputError("That has no response to keep.")
    if record in (each.record for each in state.traces):
        return state
    if len(state.traces) >= len(KEPT):
        raise InputError(f"{len(KEPT)} traces are kept already. Remove one first.")
    taken = {each.name.partition(":")[0] for each in state.traces}
    letter = next(letter for letter in "ABCDEFGHIJ" if letter not in taken)
    return replace(state, traces=(*state.traces, Named(record, f"{letter}: {titles[record]}")))


@_action
def rename(turn: Turn, record: str, value: Annotated[str, Meta(max_length=60)]) -> State:
    traces = (replace(each, name=value) if each.record == record else each for each in turn.state.traces)
    return replace(turn.state, traces=tuple(traces))


@_action
def forget_trace(turn: Turn, record: str) -> State:
    return replace(turn.state, traces=tuple(each for each in turn.state.traces if each.record != record))


@_action
def forget_import(turn: Turn, record: str) -> State:
    state = turn.state
    others = (each for each in state.measurements if each.record != record)
    return replace(
        state,
        boards=tuple(each for each in state.boards if each.record != record),
        measurements=tuple(replace(each, board=each.board * (each.board != record)) for each in others),
        results={slot: each for slot, each in state.results.items() if record not in slot},
        settings={name: value for name, value in state.settings.items() if record not in name},
    )


@_action
def import_files(turn: Turn, uploads: Annotated[list[str], Meta(max_length=500)]) -> State:
    state, turn.tab = imported(turn.state, turn.storage, uploads)
    return state


@_action
def assign(turn: Turn, record: str, value: str) -> State:
    """Says which board a measurement is of."""
    state = turn.state
    known = [each.record for each in state.builds] + [each.record for each in state.boards]
    board = value * (value in known)
    own = (replace(each, board=board) if each.record == record else each for each in state.measurements)
    return replace(state, measurements=tuple(own))


@_action
def second_board(turn: Turn, record: str) -> State:
    """Builds on the fitted laminate. A mask or a finish that was chosen since the first board stays."""
    state, slot = turn.state, f"calibrate:{record}"
    fit = state.results.get(slot)
    if not fit or fit.changes(order_for(state, slot).input):
        raise InputError("Press Calibrate first.")
    substrate = plain(as_node(json.loads(turn.storage.file(fit.record, "substrate.json").read_bytes())))
    board = fit.input["board"]
    first = text_of(recipe_in(turn.storage, board).text).values if has_design(turn.storage, board) else {}
    for key in _SURFACE:
        if (now := at(state.reading.values, ("substrate", key))) != at(first, ("substrate", key)):
            substrate[key] = now
    text = rewritten(state.text, {("substrate",): {key: own for key, own in substrate.items() if own}})
    turn.state = turn.changed(text, "the fitted laminate")
    return run(turn, "build", tab="results")
