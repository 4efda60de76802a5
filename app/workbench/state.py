"""All that the workbench remembers. Every tab shows this one value, and every action makes a new one."""

from dataclasses import dataclass, field, replace
from typing import Any

from stripwright.workbench.document.history import History
from stripwright.workbench.document.reading import Reading, reading_of

Json = dict[str, Any]
_MOST_BUILDS = 24
_DEFAULTS = {
    "method.tune": "auto",
    "line.laminate": "ro4003c-32mil",
    "line.frequency": "2.4 GHz",
    "line.z0": "50 ohm",
    "line.angle": "90 deg",
}


@dataclass(frozen=True)
class Result:
    """What some work gave, or why it failed, with the input that made it."""

    input: Json
    record: str = ""  # in storage
    title: str = ""
    failure: str = ""
    asked_by: str = ""  # the action

    def changes(self, now: Json) -> list[str]:
        """The parts of its input that are otherwise now. Those of the specification are its keys."""
        found = []
        for name, then in self.input.items():
            if name == "spec" and then and now[name]:
                found += [key for key in {**now[name], **then} if now[name].get(key) != then.get(key)]
            elif then != now[name]:
                found.append(name)
        return found


@dataclass(frozen=True)
class Named:
    """A kept trace, or a board that was imported."""

    record: str
    name: str


@dataclass(frozen=True)
class Measured:
    record: str  # its trace
    name: str
    uploads: tuple[str, ...]
    board: str  # the build, or the imported board, that was measured


@dataclass(frozen=True)
class State(History):
    editing: str = ""  # the field that was typed in last, which stays in the form even when it is empty
    settings: dict[str, str] = field(default_factory=dict)  # of the other forms, as "form.field"
    builds: tuple[Result, ...] = ()
    shown: str = ""  # the record of one of them
    results: dict[str, Result] = field(default_factory=dict)  # all others, by their slots
    failures: dict[str, Result] = field(default_factory=dict)
    markers: tuple[float, ...] = ()
    traces: tuple[Named, ...] = ()
    boards: tuple[Named, ...] = ()
    measurements: tuple[Measured, ...] = ()
    done: tuple[str, ...] = ()  # the latest actions, so that none is done twice

    @property
    def reading(self) -> Reading:
        return reading_of(self.text)

    @property
    def build(self) -> Result | None:
        return next((each for each in self.builds if each.record == self.shown), None)

    @property
    def build_input(self) -> Json:
        return {"spec": self.reading.asked, "tune": "", "margin": ""} | self.form("method")

    def setting(self, name: str) -> str:
        return self.settings.get(name, _DEFAULTS.get(name, ""))

    def form(self, name: str) -> dict[str, str]:
        """Its fields that are not empty."""
        pairs = ((key.rpartition("."), value.strip()) for key, value in (_DEFAULTS | self.settings).items())
        return {key: value for (form, _, key), value in pairs if form == name and value}

    def with_build(self, build: Result) -> "State":
        """A board that has been measured is never forgotten."""
        builds, measured = (*self.builds, build), {each.board for each in self.measurements}
        kept = (each for each in builds if each in builds[-_MOST_BUILDS:] or each.record in measured)
        return replace(self, builds=tuple(kept), shown=build.record)

    def settled(self) -> "State":
        """Showing the latest build of the present input, if there is one. So Undo brings a design back."""
        now = self.build_input
        current = [each.record for each in self.builds if not each.changes(now)]
        return replace(self, shown=current[-1]) if current else self
