"""From copper that somebody else has drawn to the same shape, corrected: as finished as any design."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely

from stripwright.base.arrays import Floats
from stripwright.base.errors import InputError, StripwrightError, UnrealisableError
from stripwright.base.printing import mm, share
from stripwright.engine.check.artwork import require_ports
from stripwright.engine.check.beyond_response import asks_for_power
from stripwright.engine.design import BuiltFilter
from stripwright.engine.drafting import Method, Say
from stripwright.engine.frames import drawn_frame
from stripwright.engine.pipeline import DEEPENED, as_ordered
from stripwright.engine.tolerance import full_wave_batch
from stripwright.layout.board.file import as_stored
from stripwright.layout.board.freedoms import freedoms_of
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.host import as_whole_board, swapping_words
from stripwright.layout.board.model import Board
from stripwright.layout.board.motions import with_rings_mended
from stripwright.layout.board.moves import moves_between
from stripwright.layout.board.rules import measure
from stripwright.layout.board.runs import straight_runs
from stripwright.layout.lines.single import microstrip, width_for
from stripwright.layout.topologies.contract import Frame
from stripwright.layout.topologies.form import Form
from stripwright.layout.topologies.options import Options
from stripwright.sim.fullwave.extrapolation import extrapolated
from stripwright.sim.fullwave.limits import CONFIRMING_REFINE, highest_frequency, require_thin
from stripwright.sim.fullwave.parametric.steps import NUDGE
from stripwright.sim.fullwave.solve import solve
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.leakage import against_leaks
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.passband import find_passband
from stripwright.sim.judging.solved import Solved
from stripwright.sim.judging.verdict import judge
from stripwright.sim.judging.wide_sweep import with_spurious_band
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.full_wave import FullWaveBatch
from stripwright.sim.tuning.drawn import Retuning
from stripwright.sim.tuning.free_shape import FreeShape
from stripwright.sim.tuning.settling import Trial
from stripwright.sim.tuning.solver import Solver
from stripwright.spec.job import Job
from stripwright.synth.coverage import highest_required, skirt_range, tuning_range

_ALLOWED = 60.0  # units of work: a drawing has no circuit to give it a start
_OF_VALUE = 1e-4  # by which each of a function's values is first tried
_AT_A_LIMIT = 1.01
_OFF_IMPEDANCE = 0.15
_POINTS = 1601


@dataclass(frozen=True)
class Request:
    job: Job
    method: Method
    most: float | None
    say: Say

    def on(self, board: Board) -> "Request":
        """Its job says what the copper is made of, and nothing of how another would be laid out."""
        job, laminate = self.job, board.substrate
        if asks_for_power(job):
            raise InputError("`power` cannot be judged on drawn copper. Leave it out for tune.")
        if job.form.minimise == "size":
            raise InputError("tune moves as little as it can. Give `max_size` in place of `minimise: size`.")
        require_ports(board, spec := job.specification)
        require_thin(laminate, max(highest_required(spec), tuning_range(spec)[1]))
        job = replace(job, substrate=laminate.within(None), enclosure=laminate.enclosure, pour_gap=None)
        form = Form(job.form.max_size, minimise=job.form.minimise)
        topology = job.topology if spec.channels else None
        return replace(
            self,
            job=replace(job, topology=topology, options=Options(), fixed={}, form=form, is_of_drawing=True),
        )


@dataclass(frozen=True)
class Original:
    """The copper on the laminate that it was drawn for, and its response if the limits are read off it."""

    board: Board
    response: Sweep | None = None


def response_of(board: Board, span: tuple[float, float] | None, say: Say) -> Sweep:
    """Without a `span`, over its lowest passband and the skirts of that."""
    say(f"solving on {board.substrate.name}")
    if not span:
        if len(board.ports) > 2:
            raise InputError("with more than two ports, --like needs --start and --stop, or a --spec.")
        band = find_passband(board, straight_runs(circuit_of(board)), None)
        span = band.swept
        if band.response == "bandpass" and (low := band.edges[0]) and (high := band.edges[1]):
            reach = 1 + min(high / low - 1, 0.3)
            span = low / reach, min(high * reach, highest_frequency(board.substrate) / 1.02)
    f = np.linspace(*span, _POINTS)
    return Solved(extrapolated(solve(board, f, CONFIRMING_REFINE))).sampled(f)


def tuned_drawing(
    request: Request, board: Board, held: shapely.Geometry, original: Original | None = None
) -> BuiltFilter:
    """On another laminate than its `original` one, the feeds keep their impedance and not their width."""
    request, board = request.on(board), replace(board, impedance=request.job.specification.impedance)
    frame = drawn_frame(request.job)
    request.say("finding the edges that can move")
    freedoms = freedoms_of(with_rings_mended(board, frame.fab, held), held, may_widen_feeds=bool(original))
    x = np.zeros(freedoms.count)
    probes = NUDGE / np.abs(freedoms.vertices).max(axis=0).clip(1)
    shape = FreeShape(freedoms.moved, x, probes, None, frame, request.most)
    x = _resized(shape, original.board, frame) if original else x
    return _Run(request, shape, lambda _: {}).finished(board, x, original)


def tuned_function(
    request: Request,
    place: Callable[[Mapping[str, float]], Board],
    start: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]],
) -> BuiltFilter:
    def named(values: Floats) -> dict[str, float]:
        return dict(zip(start, values.tolist(), strict=True))

    request, values = request.on(place(start)), np.array([*start.values()])
    low, high = np.transpose([bounds.get(name, (-np.inf, np.inf)) for name in start])
    probes = np.where(values, _OF_VALUE * np.abs(values), NUDGE)
    probes = np.where(values + probes > high, -probes, probes)
    shape = FreeShape(
        lambda own: place(named(own)), values, probes, (low, high), drawn_frame(request.job), request.most
    )
    for name in np.array([*start])[shape.is_idle]:
        raise InputError(
            f"a small change of `{name}` changes nothing of the drawing. Take it out of `start`."
        )
    return _Run(request, shape, lambda x: named(shape.values(x))).finished(place(start), 0 * values, None)


def _resized(shape: FreeShape, old: Board, frame: Frame) -> Floats:
    """Each line keeps its impedance and its electrical length, and each gap its share of the height."""
    centre, new = frame.spec.centre, frame.substrate
    then = old.substrate.at(centre)

    def width(own: float) -> float:
        with suppress(StripwrightError):
            return width_for(float(microstrip(own, then, centre).z0), new, centre)
        return own

    feed = old.ports[0].width
    lengths = math.sqrt(microstrip(feed, then, centre).eeff / microstrip(width(feed), new, centre).eeff)
    start = np.zeros(len(shape.bounds[0]))
    return shape.stretched(start, lengths, new.depth / then.depth, lambda own: np.array([*map(width, own)]))


@dataclass(frozen=True)
class _Run:
    request: Request
    shape: FreeShape
    dimensions: Callable[[Floats], dict[str, float]]

    def _batch(self, own: Trial) -> FullWaveBatch | None:
        frame, chips = self.shape.frame, self.request.method.chips
        with suppress(UnrealisableError):
            return full_wave_batch(own.solved, own.sweep, frame.spec, frame.order, frame.fab, chips)
        return None

    def finished(self, before: Board, x: Floats, original: Original | None) -> BuiltFilter:
        shape, (job, method, _, say) = self.shape, vars(self.request).values()
        like = original if original and original.response else None
        solver = Solver(say, _ALLOWED)
        retuning = Retuning(
            shape,
            solver,
            (lambda _: None) if like else self._batch,
            method.seeks_yield(job),
            like.response if like else None,
        )
        x = shape.buildable(x, x)
        survey = retuning.surveyed(shape.board(x))
        response = like.response if like else retuning.surveyed(before) if original else survey
        assert response
        drawn = Drawn(shape.frame, before.artwork, response, like.board.substrate.name if like else "")
        found, batch = retuning.tuned(x, survey)
        built = self._built(drawn, found, batch, solver.sweeps)
        rows = built.verdict.requirements
        if (
            found.is_met
            and any(own.leaks for own in rows)
            and (deeper := against_leaks(job.specification, rows))
        ):
            say("tuning again, for what the coupon leaks")
            with suppress(StripwrightError):
                again = self._built(drawn, *retuning.again(found, deeper), solver.sweeps)
                return replace(again, notes=(DEEPENED, *again.notes)) if again.met else built
        return built

    def _built(self, drawn: Drawn, found: Trial, batch: FullWaveBatch | None, sweeps: int) -> BuiltFilter:
        request, solved, frame = self.request, found.solved, drawn.frame
        board, dimensions, spec = (
            as_stored(as_whole_board(self.shape.board(found.x))),
            self.dimensions(found.x),
            frame.spec,
        )
        sweep = with_spurious_band(found.sweep, board, frame, found.sweep, solved)
        is_centred = batch and spec.filters and request.method.seeks_yield(request.job)
        margin = (
            Margin.seen_in(spec, solved.sampled(np.linspace(*skirt_range(spec), 241)))
            if is_centred
            else Margin()
        )
        verdict = judge(drawn, dimensions, board, "em", sweep, sweep, margin)
        moves = moves_between(drawn.before, board.artwork)
        largest = abs(moves[0].by) if moves else 0.0
        verdict = replace(
            verdict,
            misses=(*verdict.misses, *self._binding(found, board, largest)),
            warnings=(
                *verdict.warnings,
                *solved.warnings,
                *found.doubts,
                *_of_feeds(board, frame) * (not found.is_met),
            ),
            mesh_error=solved.near.plan.error,
        )
        notes = (
            f"The largest move of an edge is {mm(largest)}. That took {sweeps} full-wave sweeps."
            if moves
            else "No edge was moved.",
            f"The limits are read off its response on {drawn.like}." * bool(drawn.like),
            swapping_words(board),
        )
        built = BuiltFilter(
            job=request.job,
            layout=drawn,
            dimensions=dimensions,
            board=board,
            verdict=verdict,
            circuit=None,
            full_wave=sweep,
            equivalent={},
            tuning="em",
            margin=margin,
            notes=tuple(filter(None, notes)),
            meshings=solved.meshings,
        )
        return as_ordered(built, solved, request.method, request.say, batch)

    def _binding(self, found: Trial, board: Board, largest: float) -> Iterator[str]:
        """The limit that is missed by most, and whatever keeps the copper from going further."""
        if found.is_met:
            return
        shape, most, worst = self.shape, self.request.most, min(found.requirements, key=lambda own: own.room)
        least, fab = measure(circuit_of(board)), shape.frame.fab
        causes = [
            f"the {name} at {board.placement.where(neck.place)} is at the fabrication limit of {mm(limit)}"
            for name, neck, limit in (("gap", least.gap, fab.min_gap), ("width", least.width, fab.min_width))
            if neck and neck.size < _AT_A_LIMIT * limit
        ]
        causes += (
            [f"an edge has moved by all of the {mm(most)} that --most allows"]
            if most and largest * _AT_A_LIMIT > most
            else []
        )
        is_bounded = np.abs(found.x - np.array(shape.bounds)).min(axis=0) < 1e-4
        causes += [
            f"`{name}` is at its bound"
            for name, own in zip(self.dimensions(found.x), is_bounded, strict=False)
            if own
        ]
        yield (
            f"this is the best that was reached with this shape. The limit that binds is the {worst.name}, "
            f"by {-worst.margin:.3g} {worst.unit}{''.join(f'; {cause}' for cause in causes)}"
        )


def _of_feeds(board: Board, frame: Frame) -> list[str]:
    """A feed in a pour is coplanar, and is not judged so."""
    found = float(microstrip(board.ports[0].width, frame.substrate, frame.spec.centre).z0)
    off = abs(found / frame.spec.impedance - 1)
    return [
        f"on this laminate the feeds are of {found:.0f} Ω, which is {share(off, 0)} off, and ports keep "
        "their width; name the laminate that it was drawn for with --like to have them resized"
    ] * (off > _OFF_IMPEDANCE and board.clearance != 0)
