"""Holds the state, does what each tab asks in turn, and takes in the work that lands."""

import hashlib
import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import msgspec

from stripwright.base.errors import InputError
from stripwright.base.writing import Writer
from stripwright.substrates.library import without_files
from stripwright.workbench.actions import ACTIONS, Turn
from stripwright.workbench.importing import specification_in
from stripwright.workbench.orders import Order
from stripwright.workbench.state import Json, Result, State
from stripwright.workbench.storage import Storage
from stripwright.workbench.views.forms import examples
from stripwright.workbench.views.page import parts_of
from stripwright.workbench.views.scene import Axes, Scene
from stripwright.workbench.words import message_of
from stripwright.workbench.worker import Worker

_FIRST_EXAMPLE = "hairpin"
_REMEMBERED = 300  # actions


class Bench:
    def __init__(self, storage: Storage) -> None:
        self._storage, self._file, self._lock = storage, storage.folder / "state.json", threading.RLock()
        self._state, self._stored = State(), b""
        self._worker = Worker(storage, self._lock, self._land)
        self._first_tab = "specify"

    def open(self, file: Path | None) -> None:
        """A new bench starts with the file, or else builds an example."""
        with self._changing():
            if self._stored:
                self._first_tab = "results" if self._state.shown else "specify"
            elif not file:
                self._state, self._first_tab = State(examples()[_FIRST_EXAMPLE]), "results"
                self._do({"do": "run", "slot": "build"})
            else:
                upload = self._storage.upload(file.name, file.read_bytes())
                try:
                    self._first_tab = self._do({"do": "import_files", "uploads": [upload]})
                except InputError as error:
                    raise InputError(message_of(error, self._storage.folder)) from None
                if file.suffix.lower() in (".yaml", ".yml") and "response" in self._state.reading.values:
                    self._state = State(specification_in(file, with_named_files=True))
        self._storage.tidy(self._stored.decode())

    def close(self) -> None:
        with self._lock:
            self._worker.close()

    def exchange(self, actions: list[Json], tab: str, axes: Axes | None, known: dict[str, str]) -> Json:
        """Does the actions, and gives each part of the page that differs from the one that the tab knows."""
        refusal, tab = "", tab or self._first_tab
        with self._changing():
            for action in actions:
                if (own := str(action.pop("id", ""))) in self._state.done:
                    continue
                try:
                    tab = self._do(action, own) or tab
                except Exception as error:
                    refusal = message_of(error, self._storage.folder)
                self._state = replace(self._state, done=(*self._state.done, own)[-_REMEMBERED:])
            worker = self._worker
            seconds = round(time.monotonic() - worker.began)
            scene = Scene(self._state, self._storage, tuple(worker.orders), dict(worker.news), seconds)
        with without_files():
            parts = parts_of(scene, tab, axes)
        digests = {name: hashlib.sha1(html.encode()).hexdigest() for name, html in parts.items()}
        with self._lock:  # only now, so that its imports do not hold up the first view
            worker.prepare()
        return {
            "parts": {name: html for name, html in parts.items() if known.get(name) != digests[name]},
            "known": digests,
            "text": scene.state.text,
            "gesture": scene.state.gesture,
            "tab": tab,
            "refusal": refusal,
            "busy": bool(scene.orders),
        }

    def _do(self, action: Json, asked_by: str = "") -> str:
        """Gives the tab that shows what was done, if it is another."""
        turn = Turn(self._state, self._storage, str(action.pop("gesture", "")))
        if (name := action.pop("do", None)) not in tuple(ACTIONS):
            raise InputError("The page asked for something unknown. Reload it.")
        with without_files():
            self._state = ACTIONS[name](turn, **action).settled()
        self._worker.cancel(turn.cancelled)
        for order in turn.orders:
            self._state = _without_failure(self._state, order.slot)
            self._worker.take(replace(order, asked_by=asked_by))
        return turn.tab

    def _land(self, order: Order, outcome: Json) -> None:
        """A result never touches the document, and a failure leaves the last result in place."""
        with self._changing():
            state, result = self._state, Result(order.input, asked_by=order.asked_by, **outcome)
            if result.failure:
                self._state = replace(state, failures=state.failures | {order.slot: result})
            elif order.slot == "build":
                self._state = state.with_build(result).settled()
            else:
                self._state = replace(state, results=state.results | {order.slot: result})
        self._storage.tidy(self._stored.decode())

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """The file is read each time, since a second server may have written it."""
        with self._lock:
            with suppress(OSError, ValueError):
                if (stored := self._file.read_bytes()) != self._stored:
                    self._state, self._stored = msgspec.convert(json.loads(stored), State), stored
            before = self._state
            yield
            if self._state is not before:
                stored = json.dumps(vars(self._state), default=vars).encode()
                Writer(None, force=True).write({self._file: stored})
                self._stored = stored


def _without_failure(state: State, slot: str) -> State:
    return replace(state, failures={name: each for name, each in state.failures.items() if name != slot})
