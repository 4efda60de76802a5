"""Long work, as it is ordered. Each kind of result has a slot, and its input says all that it depends on."""

from dataclasses import dataclass

from stripwright.workbench.document.locks import unlocked
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.state import Json, State

TITLES = {
    "build": "Building",
    "compare": "Comparing",
    "synthesis": "Synthesising",
    "spread": "Drawing boards from the tolerances",
    "currents": "Solving for the current",
    "check": "Checking",
    "export": "Writing the files",
    "simulate": "Simulating",
    "check_board": "Checking the board",
    "tune_board": "Tuning the copper",
    "calibrate": "Calibrating",
}


@dataclass(frozen=True)
class Order:
    slot: str  # the task's name, and after a colon the import that it is for
    input: Json
    arguments: Json
    asked_by: str = ""

    @property
    def task(self) -> str:
        return self.slot.partition(":")[0]


def order_for(state: State, slot: str) -> Order:
    """The task gets the specification as it was typed, and its result keeps what that meant."""
    task, _, subject = slot.partition(":")
    text, asked = state.text, state.reading.asked
    given: Json = {}
    if task == "build":
        given = state.build_input
    elif task == "compare":
        text = unlocked(text)
        free = reading_of(text).asked
        given = state.build_input | {"spec": free and {**free, "topology": None}}
    elif task == "synthesis":
        given = {"spec": asked}
    elif task in ("spread", "currents", "check", "export"):
        given = {"design": state.shown, "form": state.form(task)}
    elif task == "simulate":
        form = state.form(f"board:{subject}")
        keys = ("substrate", "enclosure") * bool(form.get("laminate"))
        own = asked and {key: asked.get(key) for key in keys}
        given = {"board": subject, "form": form} | ({"spec": own} if keys else {})
    elif task in ("check_board", "tune_board"):
        given = {
            "board": subject,
            "form": state.form(f"board:{subject}"),
            "spec": asked or state.reading.values,
        }
        given |= {"moves": state.form(slot)} if task == "tune_board" else {}
    elif task == "calibrate":
        (measured,) = (each for each in state.measurements if each.record == subject)
        form = state.form(f"board:{measured.board}")
        given = {"board": measured.board, "uploads": list(measured.uploads), "form": form}
        given["ports"] = state.form(slot).get("ports", "")
        given |= {"spec": asked and {"substrate": asked.get("substrate")}} if form.get("laminate") else {}
    arguments = {key: value for key, value in given.items() if key != "spec"}
    return Order(slot, given, arguments | ({"text": text} if "spec" in given else {}))
