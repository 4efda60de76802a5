"""What an engineer reads off a finished filter, beside its requirements."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from stripwright.base.arrays import Complexes, loss_db
from stripwright.layout.board.ground import circuit_size
from stripwright.layout.board.model import Board, Chip
from stripwright.layout.board.rules import measure
from stripwright.layout.lines.single import microstrip
from stripwright.layout.parts.model import Part, Strip
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.circuit.model import Circuit
from stripwright.sim.circuit.stress import Stress
from stripwright.sim.judging.box import BoxModes
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.power import stress_in
from stripwright.sim.judging.requirements import flatness
from stripwright.sim.judging.wide_sweep import FAINT_SPURIOUS, first_spurious
from stripwright.sim.sweep import Sweep
from stripwright.substrates.finishes import BARE
from stripwright.synth.attenuation import half_power_edges
from stripwright.synth.coverage import (
    highest_required,
    in_passband,
    judged_passbands,
    mid_band,
    skirt_range,
)
from stripwright.synth.specification import Specification


@dataclass(frozen=True)
class Figures:
    """Hertz, metres and decibels. None stands for what the sweep or the copper does not have."""

    ripple_edges: tuple[float | None, ...]
    half_power_edges: tuple[float | None, ...]  # 3 dB below the peak, with loss
    passband_end: float | None  # where a high-pass or band-stop stops being matched
    insertion_loss: float  # at mid-band
    edge_losses: tuple[float, ...]  # at each stated edge
    flatness: float  # by which S21 varies over the passband, with all loss
    lossless_loss: float
    spurious: tuple[float, float] | None  # the first unwanted passband's frequency and loss
    swept_to: float
    # The rest are of what gives the response.
    loss_causes: dict[str, float] = field(default_factory=dict)  # the largest first; they add up
    unloaded_q: float | None = None
    size: tuple[float, float] = (0.0, 0.0)
    least_width: float | None = None
    least_gap: float | None = None
    dk_shift: float | None = None  # the fraction by which the laminate's Dk tolerance moves the band
    box: BoxModes | None = None
    stress: Stress | None = None
    # Of a multiplexer. Its own figures then list all their edges, and have the worst one's loss.
    channels: tuple["Figures", ...] = ()


def figures(
    layout: Layout | Drawn, dimensions: Dimensions, board: Board, sweep: Sweep, wide: Sweep
) -> Figures:
    """`sweep` is the judged response, and `wide` the circuit's, for what lies beyond it."""
    spec, least = layout.frame.spec, measure(board.artwork)
    assert board.artwork.outline
    left, bottom, right, top = board.artwork.outline.bounds
    of_copper: dict[str, Any] = {
        "size": size_of(layout, dimensions, board) if board.walls else (right - left, top - bottom),
        "least_width": least.width.size if least.width else None,
        "least_gap": least.gap.size if least.gap else None,
        "box": BoxModes.of(board.substrate, highest_required(spec)),
    }
    if not spec.filters:
        loss = float(np.interp(mid_band(spec), sweep.frequencies, sweep.loaded(spec).insertion_loss))
        return Figures((), (), None, loss, (), 0.0, 0.0, None, float(sweep.frequencies[-1]), **of_copper)
    found = [
        replace(_of_channel(layout, dimensions, own, port, seen, far), **of_copper)
        for port, (own, seen, far) in enumerate(
            zip(spec.filters, sweep.channels, wide.channels, strict=True), 1
        )
    ]
    if not spec.channels:
        return found[0]
    return replace(
        max(found, key=lambda each: each.insertion_loss),
        ripple_edges=tuple(edge for each in found for edge in each.ripple_edges),
        half_power_edges=tuple(edge for each in found for edge in each.half_power_edges),
        edge_losses=tuple(loss for each in found for loss in each.edge_losses),
        flatness=max(each.flatness for each in found),
        spurious=None,
        channels=tuple(found),
    )


def size_of(layout: Layout | Drawn, dimensions: Dimensions, board: Board) -> tuple[float, float]:
    """That which `max_size` bounds."""
    return circuit_size(board) if isinstance(layout, Drawn) else layout.size(dimensions)


def _of_channel(
    layout: Layout | Drawn, dimensions: Dimensions, spec: Specification, port: int, sweep: Sweep, wide: Sweep
) -> Figures:
    """Only a circuit tells one kind of heat from another, and gives the Q and the stress."""
    middle, seen = mid_band(spec), response_figures(spec, sweep, wide)
    heat = {"heat": 1.0} if isinstance(layout, Drawn) else _loss_causes(layout, dimensions, middle, port)
    causes = sorted(_parts_of_loss(sweep, middle, heat).items(), key=lambda item: -item[1])
    seen = replace(seen, loss_causes={name: db for name, db in causes if db >= 0.005})
    if isinstance(layout, Drawn):
        return seen
    longest = max(
        (part for part in layout.parts(dimensions) if isinstance(part, Strip)), key=lambda s: s.length
    )
    q = float(microstrip(longest.width, layout.frame.substrate, spec.centre).unloaded_q)
    return replace(
        seen,
        unloaded_q=q if math.isfinite(q) and not layout.topology.is_lumped else None,
        dk_shift=_dk_shift(layout, dimensions, spec, port),
        stress=stress_in(layout, dimensions, spec),
    )


def response_figures(spec: Specification, sweep: Sweep, wide: Sweep) -> Figures:
    f, middle = sweep.frequencies, mid_band(spec)
    loss, lossless = (float(np.interp(middle, f, loss_db(s[:, 1, 0]))) for s in (sweep.s, sweep.lossless))
    return Figures(
        ripple_edges=_ripple_edges(spec, sweep),
        half_power_edges=half_power_edges(spec, f, sweep.insertion_loss),
        passband_end=_passband_end(spec, sweep) or _passband_end(spec, wide),
        insertion_loss=loss,
        edge_losses=tuple(np.interp(spec.passband, f, sweep.insertion_loss).tolist()),
        flatness=flatness(spec, sweep),
        lossless_loss=lossless,
        spurious=first_spurious(spec, wide) or first_spurious(spec, wide, FAINT_SPURIOUS),
        swept_to=float(wide.frequencies[-1]),
    )


def _ripple_edges(spec: Specification, sweep: Sweep) -> tuple[float | None, ...]:
    """A band that is matched only here and there has none."""
    f, mismatch = sweep.frequencies, sweep.mismatch
    if np.mean(mismatch[in_passband(spec, f)] <= spec.edge_loss) < 0.1:
        return (None,) * len(spec.passband)
    return half_power_edges(spec, f, mismatch, spec.edge_loss)


def _parts_of_loss(sweep: Sweep, frequency: float, heat: dict[str, float]) -> dict[str, float]:
    """What is reflected, what is radiated, and the rest, shared out in the ratios of `heat`."""

    def read(s: Complexes) -> tuple[float, float]:
        """The mismatch loss, and the loss beyond it."""
        mismatch = -10 * np.log10(np.maximum(1 - np.abs(s[:, 0, 0]) ** 2, 1e-30))
        own, whole = (
            float(np.interp(frequency, sweep.frequencies, db)) for db in (mismatch, loss_db(s[:, 1, 0]))
        )
        return own, whole - own

    mismatch, lost = read(sweep.s)
    radiation = min(max(read(sweep.lossless)[1], 0.0), lost)
    shares = {name: max(db, 0.0) for name, db in heat.items()}
    scale = (lost - radiation) / (sum(shares.values()) or math.inf)
    return {name: scale * db for name, db in shares.items()} | {"mismatch": mismatch, "radiation": radiation}


def _loss_causes(layout: Layout, dimensions: Dimensions, frequency: float, port: int) -> dict[str, float]:
    """The power that each kind of loss takes, found by adding them in turn."""
    frame, parts = layout.frame, layout.parts(dimensions)

    def ideal(*kinds: str) -> list[Part]:
        lossless: dict[str, Any] = {"ohm": 0.0, "skin_ohm": 0.0, "shunt_siemens": 0.0}
        return [replace(p, **lossless) if isinstance(p, Chip) and p.kind in kinds else p for p in parts]

    ideal_chips, has_coils = ideal("capacitor", "inductor"), ideal("inductor") != parts
    laminate = frame.laminate.at(frequency)
    unmasked = replace(laminate, mask=laminate.mask and laminate.mask._replace(loss_tangent=0.0))
    metal = unmasked.with_loss_tangent(-1.0)
    stages = {
        "copper": (replace(metal, finish=BARE), ideal_chips),
        **({"finish": (metal, ideal_chips)} if laminate.stack.plated else {}),
        "dielectric": (unmasked, ideal_chips),
        **({"mask": (laminate, ideal_chips)} if laminate.mask else {}),
        "capacitors": (laminate, ideal("inductor")),
        **({"coils": (laminate, parts)} if has_coils else {}),
    }
    losses = [0.0]
    for substrate, placed in stages.values():
        s = Circuit(substrate, np.array([frequency]), frame.spec.centre).response(
            placed, frame.spec.impedance
        )[0]
        losses.append(-10 * math.log10(max(abs(s[port, 0]) ** 2, 1e-30) / max(1 - abs(s[0, 0]) ** 2, 1e-30)))
    return dict(zip(stages, np.diff(losses).tolist(), strict=True))


def _passband_end(spec: Specification, sweep: Sweep) -> float | None:
    if spec.response not in ("highpass", "bandstop"):
        return None
    f = sweep.frequencies
    lost = np.flatnonzero(
        (f >= judged_passbands(spec)[-1][1] * (1 - 2e-8)) & (sweep.mismatch > spec.edge_loss)
    )
    return float(f[lost[0] - 1]) if len(lost) else None


def _dk_shift(layout: Layout, dimensions: Dimensions, spec: Specification, port: int) -> float | None:
    laminate = layout.frame.laminate
    if not laminate.er_tolerance or layout.topology.is_lumped:
        return None
    f, centres = np.linspace(*skirt_range(spec), 81), []
    for er in (laminate.er, laminate.er + laminate.er_tolerance):
        s = layout.on(laminate.with_er(er)).circuit(f)(dimensions)
        centres.append(half_power_edges(spec, f, loss_db(s[:, port, 0])))
    shifts = [1 - after / before for before, after in zip(*centres, strict=True) if before and after]
    return float(np.mean(shifts)) if shifts else None
