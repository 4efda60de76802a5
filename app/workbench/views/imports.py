"""The Import view: each board and measurement that was dropped, the newest first."""

import time
from dataclasses import replace
from functools import lru_cache

from markupsafe import Markup

from stripwright.show.report.sweeps import overlaid, response_chart
from stripwright.synth.coverage import judged_passbands
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.records import design_in, has_design, sweep_in
from stripwright.workbench.state import Measured, Named
from stripwright.workbench.storage import Storage
from stripwright.workbench.views import forms
from stripwright.workbench.views.scene import Scene
from stripwright.workbench.views.templates import fragment


def imports(scene: Scene) -> Markup:
    cards = {each.record: _measurement(scene, each) for each in scene.state.measurements}
    cards |= {each.record: _board(scene, each) for each in scene.state.boards}
    newest = sorted(cards, key=lambda record: -scene.storage.file(record).stat().st_mtime)
    return fragment("imports", "view", cards=[cards[record] for record in newest])


def _board(scene: Scene, board: Named) -> Markup:
    form, simulated = f"board:{board.record}", scene.panel(f"simulate:{board.record}")
    is_pcb = board.name.lower().endswith((".zip", ".kicad_pcb", ".kicad_mod"))
    return fragment(
        "imports",
        "board",
        board=board,
        sweep=forms.filled(form, forms.SWEEP, scene.state),
        finding=forms.filled(form, forms.OF_A_PCB if is_pcb else forms.OF_A_DRAWING, scene.state),
        simulated=simulated,
        chart=simulated.result and _simulated(scene.storage, simulated.result.record, scene.state.text),
        checked=scene.panel(f"check_board:{board.record}"),
        moves=forms.filled(f"tune_board:{board.record}", forms.MOVES, scene.state),
        tuned=scene.panel(f"tune_board:{board.record}"),
    )


@lru_cache(maxsize=8)
def _simulated(storage: Storage, record: str, text: str) -> Markup:
    """With the specification's limits, if it is of a filter with as many ports, whose band was swept."""
    (sweep, (low, high)), job = sweep_in(storage, record), reading_of(text).job
    spec = job.specification if job and len(job.specification.filters) + 1 == sweep.s.shape[1] else None
    is_in_view = spec and any(start < high and low < stop for start, stop in judged_passbands(spec))
    return fragment(
        "controls", "plot", chart=response_chart("simulated", "Response", sweep, spec if is_in_view else None)
    )


def _measurement(scene: Scene, measured: Measured) -> Markup:
    state, slot = scene.state, f"calibrate:{measured.record}"
    designs = (each for each in reversed(state.builds) if has_design(scene.storage, each.record))
    boards = {
        each.record: f"{each.input['spec']['name']}: {each.title}, {_when(scene.storage, each.record)}"
        for each in designs
    }
    which = forms.Field(
        f"of:{measured.record}",
        "Of the board",
        "choose…",
        boards | {each.record: each.name for each in state.boards},
    )
    has_more_ports = sweep_in(scene.storage, measured.record)[0].s.shape[1] > 2
    return fragment(
        "imports",
        "measurement",
        measured=measured,
        fields=[
            replace(which, value=measured.board, action={"do": "assign", "record": measured.record}),
            *forms.filled(slot, forms.MEASURED_PORTS * has_more_ports, state),
        ],
        chart=_measured(scene.storage, measured.record, measured.board),
        fit=scene.panel(slot),
    )


def _when(storage: Storage, record: str) -> str:
    return time.strftime(
        "%d %b %H:%M:%S", time.localtime(storage.file(record, "design.json").stat().st_mtime)
    )


@lru_cache(maxsize=8)
def _measured(storage: Storage, record: str, board: str) -> Markup:
    sweep, is_designed = sweep_in(storage, record)[0], board and has_design(storage, board)
    chart = response_chart(
        "response", "Measured", sweep, design_in(storage, board).spec if is_designed else None
    )
    return fragment(
        "controls",
        "plot",
        chart=overlaid(chart, {"predicted": sweep_in(storage, board)[0]} if is_designed else {}),
    )
