"""The Tune view: a design with the specification's locks laid over its dimensions."""

import json
import math
from dataclasses import dataclass, replace
from functools import lru_cache

from markupsafe import Markup

from stripwright.base.dimensions import is_length, unit_of
from stripwright.base.errors import StripwrightError
from stripwright.engine.by_hand import ByHand
from stripwright.engine.design import BuiltFilter
from stripwright.show.report.chart import Axis
from stripwright.show.report.charts import charts_of
from stripwright.show.report.dimensioned import with_edges
from stripwright.show.report.picture import board_picture
from stripwright.show.report.schematic import schematic_picture
from stripwright.show.report.sweeps import overlaid, response_chart
from stripwright.show.titles import dimension_title, in_order
from stripwright.workbench.document.locks import Lock, in_units, is_same_structure, locks_in
from stripwright.workbench.records import design_in, sweep_in
from stripwright.workbench.storage import Storage
from stripwright.workbench.views.results import heading, widened
from stripwright.workbench.views.scene import Overlay, Scene, sweeps_of
from stripwright.workbench.views.templates import fragment
from stripwright.workbench.words import sentence

_STEPS = 100  # of a slider, to each side
# A resonator's length moves the band by as much as it moves itself. Gaps and widths act less.
_REACH_OF_LENGTHS, _REACH, _OF_STOCK = 0.1, 0.5, 2.5


@dataclass(frozen=True)
class Knob:
    name: str
    title: str
    built: float  # in `unit`
    unit: str
    lock: Lock | None
    stock: tuple[float, ...] = ()  # the values that are sold, through which its slider steps

    @property
    def value(self) -> float:
        return in_units(self.name, self.lock.value) if self.lock and self.lock.value else self.built

    @property
    def typed(self) -> str:
        return self.lock.typed if self.lock else f"{self.built:g}"

    @property
    def slider(self) -> dict[str, str]:
        """The size as built is one of its stops."""
        if self.stock:
            return {
                "min": "0",
                "max": str(len(self.stock) - 1),
                "step": "1",
                "data-stock": json.dumps(self.stock),
            }
        is_resonant = ("length" in self.name or "radius" in self.name) and self.name != "feed_length"
        reach = self.built * (_REACH_OF_LENGTHS if is_resonant else _REACH)
        decade = 10.0 ** max(-4, math.floor(math.log10(reach / _STEPS + 1e-9)))
        step = decade * max(1, round(reach / _STEPS / decade))
        reach = step * min(_STEPS, math.ceil(self.built / step) - 1)
        return {"min": f"{self.built - reach:.4f}", "max": f"{self.built + reach:.4f}", "step": f"{step:.4f}"}


def tune(scene: Scene) -> Markup:
    state, design, build = scene.state, scene.design, scene.panel("build")
    if not design:
        return fragment("results", "unbuilt", build=build, ideal="")
    can_tune = is_same_structure(design, state.reading)
    locks = locks_in(state.reading.values) if can_tune else {}
    knobs = [
        Knob(
            name,
            dimension_title(name, design.spec.response),
            in_units(name, size),
            unit_of(name),
            locks.get(name),
            _stock(design, name),
        )
        for name, size in in_order(design.dimensions).items()
    ]
    moves = tuple((each.name, locks[each.name].value) for each in knobs if each.value != each.built)
    faults = [f"{each.title}: {each.lock.fault}" for each in knobs if each.lock and each.lock.fault]
    try:
        drawn = _drawn(scene.storage, state.shown, moves, scene.overlay)
    except StripwrightError as error:
        drawn = _drawn(scene.storage, state.shown, (), scene.overlay)
        faults.append(sentence(str(error)))
    return fragment(
        "tune",
        "view",
        build=build,
        heading=heading(scene.storage, state.shown),
        knobs=knobs,
        can_tune=can_tune,
        is_estimate=bool(moves) and set(_changes(scene)) <= {"fixed", "topology", "order", "options"},
        fault=f"{faults[0]} The drawings leave that move out." if faults else "",
        **drawn,
    )


def _stock(design: BuiltFilter, name: str) -> tuple[float, ...]:
    built = design.dimensions[name]
    near = (
        own
        for own in design.lines.stock(name, design.dimensions)
        if built / _OF_STOCK < own < built * _OF_STOCK
    )
    return tuple(sorted({in_units(name, own) for own in (*near, built)})) * (unit_of(name) != "mm")


def _changes(scene: Scene) -> list[str]:
    return scene.state.build.changes(scene.state.build_input) if scene.state.build else []


@lru_cache(maxsize=2)
def _by_hand(storage: Storage, record: str) -> ByHand:
    return ByHand(design_in(storage, record))


@lru_cache(maxsize=8)
def _drawn(
    storage: Storage, record: str, moves: tuple[tuple[str, float], ...], overlay: Overlay
) -> dict[str, Markup]:
    design: BuiltFilter = design_in(storage, record)
    by_hand, built = _by_hand(storage, record), sweep_in(storage, record)[0]
    board, sweep = by_hand.moved(dict(moves))
    chart = replace(response_chart("response", "Response", sweep, design.spec), x=_axis(storage, record))
    chart = widened(chart, [sweep_in(storage, each)[1] for _, each in overlay])
    others = ({"as built": built} if moves else {}) | sweeps_of(storage, overlay)
    picture = with_edges(board_picture(board, {}), design.lines, {**design.dimensions, **dict(moves)}, board)
    values = tuple(each for each in moves if not is_length(each[0]))
    return {
        "chart": fragment("controls", "plot", chart=overlaid(chart, others)),
        "picture": fragment("results", "artwork", picture=picture) + _schematic(storage, record, values),
    }


@lru_cache(maxsize=8)
def _schematic(storage: Storage, record: str, values: tuple[tuple[str, float], ...]) -> Markup:
    """No move of the copper changes it."""
    design = design_in(storage, record)
    board = design.lines.board({**design.dimensions, **dict(values)}) if values else design.board
    return schematic_picture(board, design.fab)


@lru_cache(maxsize=2)
def _axis(storage: Storage, record: str) -> Axis:
    """That of the design's own transmission, as far as the estimate goes."""
    own, f = charts_of(design_in(storage, record))[0].x, _by_hand(storage, record).frequencies
    return Axis(own.low and max(own.low, float(f[0])), min(own.high, float(f[-1])))
