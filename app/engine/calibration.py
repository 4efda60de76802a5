"""From a board and its measurement to a substrate for the next board."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.model import Board
from stripwright.sim.calibration import findings
from stripwright.sim.calibration.circuit_error import with_circuit_error
from stripwright.sim.calibration.inference import Calibration, calibrate
from stripwright.sim.calibration.passband import Window
from stripwright.sim.calibration.touchstone import Measurement
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, STRAYS_REFINE
from stripwright.sim.judging.solved import solved_against
from stripwright.sim.tuning.mending import Mending, mending
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Layer

_BESIDE_BAND = 1.5


@dataclass(frozen=True)
class Subject:
    """The board that was measured. Its substrate's `etch` is how far its artwork was grown."""

    name: str
    board: Board
    fab: Fab = field(default_factory=Fab)
    design: BuiltFilter | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Study:
    subject: Subject
    measurement: Measurement
    result: Calibration
    substrate: Substrate  # as it is written
    warnings: tuple[str, ...]
    unexplained: tuple[str, ...]
    mending: Mending | None = None  # of a design of parts


def study(
    subject: Subject,
    measurement: Measurement,
    name: str,
    measured: str,
    refine: float | None,
    progress: Callable[[str], None],
) -> Study:
    """`name` is for the new substrate, and `measured` names the measurement in its `source`."""
    design = subject.design
    offset, is_lumped = 0.0, bool(design and design.is_lumped)
    if design and is_lumped:
        refine, offset = refine or STRAYS_REFINE, design.mesh_offset
    if refine is None:  # the mesh on which full-wave tuning ends, so that the mesh's error cancels
        refine = CONFIRMING_REFINE if design else 1.0
        offset = (
            solved_against(design.board, design.spec, design.order)[0].near.plan.offset if design else 0.0
        )
    passbands = [own.passband for own in design.spec.filters] if design else []
    window = None
    if design and design.spec.component:
        low, high = design.spec.passband
        window = Window(low / _BESIDE_BAND, high * _BESIDE_BAND, False, has_edges=False)
    of_parts = is_lumped or subject.board.has_coils
    result = calibrate(
        subject.board, measurement, subject.fab, passbands, refine, progress, offset, of_parts, window
    )
    found, mended = result.substrate, None
    if design and is_lumped:
        progress("finding the parts to change")
        mended = mending(design.lines, design.dimensions, result.unknowns.made(result.x), offset)
    elif design and design.circuit:
        progress("comparing the circuit model")
        found = with_circuit_error(result, design.lines, design.dimensions, refine, offset)
    stated = subject.board.substrate.name
    found = replace(
        found,
        # The stated name stays in front: it tells a board house the laminate, and the coupon its layers.
        name=name if stated == Substrate.name else f"{stated.removesuffix(', fitted')}, fitted",
        source=f"Fitted to {measured}, a measurement of {subject.name}.",
        er=_short(found.er, 5),
        height=_short(found.height, 4),
        loss_tangent=round(found.loss_tangent, 5),
        etch=_short(round(found.etch, 7), 4),
        above=tuple(map(_tidy, found.above)),
        below=tuple(map(_tidy, found.below)),
        er_tolerance=_short(found.er_tolerance, 2),
        height_tolerance=_short(found.height_tolerance, 2),
    )
    warnings = (*subject.warnings, *findings.warnings(result))
    return Study(subject, measurement, result, found, warnings, tuple(findings.unexplained(result)), mended)


def fitted_parts(found: Study) -> dict[str, float]:
    unknowns = found.result.unknowns
    made = unknowns.made(found.result.x)
    return {
        name: own.value for name, own in zip(made.references, made.chips, strict=True) if unknowns.of_parts
    }


def _tidy(layer: Layer) -> Layer:
    return Layer(_short(layer.er, 5), _short(layer.height, 5), round(layer.loss_tangent, 5), layer.anisotropy)


def _short(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
