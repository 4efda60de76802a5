"""`check` where there is only copper: a board file, a DXF or a GDS."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from stripwright.base.errors import InputError, StripwrightError
from stripwright.base.printing import hz, mm, place
from stripwright.engine.check.beyond_response import beyond_response
from stripwright.engine.check.result import Band, Copper, Findings, Kind, Lines, OnSubstrate
from stripwright.engine.check.tolerances import BatchMaker, missed, with_tolerances
from stripwright.engine.design import BuiltFilter
from stripwright.engine.tolerance import YieldRequest, full_wave_batch
from stripwright.layout.board.boxing import remade
from stripwright.layout.board.etching import made_on
from stripwright.layout.board.ground import circuit_of
from stripwright.layout.board.model import Artwork, Board
from stripwright.layout.readers.pcb.finder import Understood
from stripwright.layout.readers.upright import with_ports
from stripwright.sim.judging.box import BoxModes, box_advice
from stripwright.sim.judging.margin import Margin
from stripwright.sim.judging.passband import Passband, find_passband
from stripwright.sim.judging.requirements import Requirement, requirements
from stripwright.sim.judging.solved import solved_against
from stripwright.sim.tolerance.batch import band_shift
from stripwright.spec.job import Job
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Enclosure
from stripwright.substrates.stack_keys import enclosed
from stripwright.synth.channels import swept_order
from stripwright.synth.specification import Specification

_ANY_BOX = 50e6  # hertz: below the first resonance of the largest box


@dataclass(frozen=True)
class Solving:
    """What the flags say about the passband."""

    wanted: bool
    span: tuple[float, float] | None = None
    ports: Sequence[complex] = ()
    frequency: float | None = None  # of the electrical lengths, in place of the passband's
    job: Job | None = None  # against which the copper is held
    design: BuiltFilter | None = None  # which that was built as, if its circuit is needed
    request: YieldRequest | None = None

    @property
    def spec(self) -> Specification | None:
        return self.job.specification if self.job else None


def check_artwork(
    name: str,
    drawn: Board | Artwork,
    others: Sequence[Substrate],
    fab: Fab,
    solving: Solving,
    say: Callable[[str], None],
    enclosure: Enclosure | None = None,
    understood: Understood | None = None,
) -> Findings:
    """A board's own substrate comes first, and the passband's shift is from there."""
    kind: Kind = "board" if isinstance(drawn, Board) else "artwork"
    fab = fab.finished(drawn.substrate.etch) if isinstance(drawn, Board) else fab
    copper = (
        Copper.of(drawn.artwork, fab, circuit_of(drawn))
        if isinstance(drawn, Board)
        else Copper.of(drawn, fab)
    )
    if isinstance(drawn, Board) and understood:
        # The ground has been cut and joined for the solver, so the rules are held against the circuit alone.
        kind, copper = "pcb", Copper.of(circuit_of(drawn), fab).placed(understood.frame.seen)
    if isinstance(drawn, Board):
        laminates = [drawn.substrate, *others]
    elif others:
        laminates, drawn = list(others), Board(drawn, replace(others[0], etch=0.0), ())
    else:
        note = "Give --substrate for impedances, electrical lengths, physical limits and the passband."
        return Findings(name, kind, fab, copper, (), notes=(*_remarks(drawn), note))
    if enclosure:
        drawn = remade(with_ports(drawn, solving.ports), None, enclosure)
    laminates = [enclosed(each, drawn.substrate.enclosure) for each in laminates]
    passbands: list[Passband | None] = [None] * len(laminates)
    held: list[tuple[Requirement, ...]] = [()] * len(laminates)
    warnings: list[tuple[str, ...]] = [()] * len(laminates)
    batches: dict[int, tuple[BatchMaker, Board]] = {}
    for k, laminate in enumerate(laminates if solving.wanted else ()):
        laminate.require_loss()
        say(f"solving on {laminate.name}")
        try:
            board = drawn if enclosure else with_ports(drawn, solving.ports)
            if solving.spec:
                board = replace(made_on(board, laminate), impedance=solving.spec.impedance)
                found, held[k], make = _against(board, solving.spec)
                batches[k] = make, board
            else:
                found = find_passband(made_on(board, laminate), copper.runs, solving.span)
            passbands[k] = found
            warnings[k] = (*found.warnings, *(() if solving.spec else _unclear(found)))
        except StripwrightError as error:
            if solving.span or solving.ports or solving.spec:
                raise
            warnings[k] = (f"the passband was not found: {error}",)
    first = passbands[0]
    frequency = solving.frequency or (first.centre if first else None)
    results = []
    for laminate, passband, doubts, own in zip(laminates, passbands, warnings, held, strict=True):
        lines = Lines.of(copper, laminate, frequency, drawn.substrate.etch)
        band = _band(passband, first) if passband else None
        top = max(filter(None, [solving.frequency, *(band.edges if band else ())]), default=0.0)
        more, unmet, warned = (
            beyond_response(solving.job, solving.design, drawn, passband)
            if solving.job and passband
            else ((), (), ())
        )
        own, doubts = own + more, doubts + warned
        misses = (*missed(own), *unmet, *limit_misses(lines, top))
        doubts += tuple(box_advice(replace(drawn, substrate=laminate), top) if top else ())
        box = BoxModes.of(laminate, passband.swept[1] if passband else top or _ANY_BOX)
        results.append(
            OnSubstrate(
                laminate, lines, band, own, misses=misses, warnings=(*doubts, *range_warnings(lines)), box=box
            )
        )
    if (spec := solving.spec) and (solving.request or spec.min_yield):
        for k, made in batches.items():
            results[k] = with_tolerances(results[k], *made, spec, fab, solving.request, say, Margin())
    notes = () if frequency else ("Impedances are at 1 GHz. Give --frequency for electrical lengths.",)
    return Findings(
        name,
        kind,
        fab,
        copper,
        tuple(results),
        solving.spec,
        notes=(*_remarks(drawn.artwork), *notes),
        understood=understood,
    )


def _remarks(artwork: Artwork) -> list[str]:
    return [f"{remark[0].upper()}{remark[1:]}." for remark in artwork.remarks]


def _against(board: Board, spec: Specification) -> tuple[Passband, tuple[Requirement, ...], BatchMaker]:
    require_ports(board, spec)
    order = swept_order(spec)
    solved, sweep = solved_against(board, spec, order)
    f, loss = sweep.frequencies, sweep.insertion_loss
    band = Passband(
        spec.response if spec.filters else None,
        sweep.half_power_edges(spec),
        float(loss.min()),
        (f[0], f[-1]),
        solved.warnings,
    )
    return (
        band,
        requirements(spec, sweep),
        lambda fab, chips, _: full_wave_batch(solved, sweep, spec, order, fab, chips),
    )


def require_ports(board: Board, spec: Specification) -> None:
    if len(board.ports) < spec.ports or (spec.response != "any" and len(board.ports) > spec.ports):
        raise InputError(
            f"the specification has {spec.ports} ports, and the copper {len(board.ports)}. "
            "Give --port X,Y once for each, the common port first."
        )


def _band(passband: Passband, first: Passband | None) -> Band:
    is_alike = first and passband.response and first.response == passband.response
    shift = band_shift(first.edges, passband.edges) if first and is_alike else None
    return Band(passband.response, passband.edges, passband.least_loss, shift, "full-wave solver")


def _unclear(passband: Passband) -> Iterator[str]:
    if passband.response is None:
        low, high = passband.swept
        yield f"no band edge lies from {hz(low)} to {hz(high)}; give --start and --stop round the band"


def limit_misses(lines: Lines, top: float) -> Iterator[str]:
    for limit in lines.limits:
        if limit.frequency < top:
            where = f" of the {mm(limit.run.width)} line at {place(limit.run.start)}" if limit.run else ""
            way_out = "narrow it" if limit.run else "use a thinner substrate"
            yield f"the {limit.name}{where} sets in at {hz(limit.frequency, 3)}, below {hz(top)}; {way_out}"


def range_warnings(lines: Lines) -> Iterator[str]:
    """One for each quantity and formula, with the figure of the first line that misses it."""
    misses: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    for number, facts in enumerate(lines.facts, 1):
        for text in facts.outside:
            misses[text.partition(" ")[0], text.rpartition(",")[2]].append((number, text))
    for (number, text), *others in misses.values():
        yield f"for line {number}{f' and {len(others)} more' * bool(others)}, {text}"
