"""Holds a specification, a design or a drawing against substrates, fabrication rules and tolerances."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from stripwright.api.arguments import (
    ONLY_FOR_FILES,
    Given,
    Parts,
    Progress,
    Quantity,
    choice_of,
    drawing_of,
    enclosure_of,
    fab_of,
    file_of,
    points,
    quantity,
    substrate_of,
)
from stripwright.api.bars import BarFilter
from stripwright.api.design import Design
from stripwright.api.drawing import Drawing, artwork_of, board_of
from stripwright.bars.check import findings_of
from stripwright.bars.design import BuiltBars, bar_filter, with_study
from stripwright.bars.files import read_bars
from stripwright.base.errors import InputError
from stripwright.base.units import parse_frequency
from stripwright.base.writing import Writer
from stripwright.engine.check.artwork import Solving, check_artwork
from stripwright.engine.check.beyond_response import asks_for_power, require_circuit
from stripwright.engine.check.design import check_design, check_specification
from stripwright.engine.check.result import Findings, Kind
from stripwright.engine.design import BuiltFilter
from stripwright.engine.drafting import Method
from stripwright.engine.tolerance import YieldRequest, requested
from stripwright.layout.board.boxing import housed
from stripwright.layout.board.file import read_board
from stripwright.layout.board.model import Artwork, Board
from stripwright.layout.readers.artwork import read_artwork
from stripwright.show.check.json import check_to_json
from stripwright.show.check.text import check_text
from stripwright.show.pictures import picture_bytes
from stripwright.show.tolerance.text import yield_headline
from stripwright.sim.tolerance.study import YieldStudy
from stripwright.spec.job import Job
from stripwright.spec.reader import input_paths, read_job
from stripwright.store.design_reader import EditedDesignError, design_in, read_design
from stripwright.store.kinds import kind_of
from stripwright.store.placed import placed_filter, refuse_choice
from stripwright.substrates.library import usual_fab
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import OPEN_SKY, Enclosure

_NOUNS = {
    "specification": "specification",
    "design": "design file",
    "board": "board file",
    "artwork": "drawing",
    "pcb": "circuit board",
}
_COPPER = ("board", "artwork", "pcb")


@dataclass(frozen=True, repr=False)
class Check(Findings):
    """What `check` found. `str` of it is what the command prints."""

    _read: tuple[Path, ...] = field(default=(), compare=False)

    @property
    def met(self) -> bool:
        return not self.misses

    @property
    def yields(self) -> dict[str, YieldStudy]:
        """By the name of each substrate that has one."""
        return {each.laminate.name: each.study for each in self.substrates if each.study}

    def to_json(self) -> dict[str, Any]:
        """What `stripwright check --json` prints."""
        return check_to_json(self)

    def plot(self, path: str | PathLike[str], *, force: bool = False) -> Path:
        """Draws the envelope of the trials as SVG, PNG or PDF."""
        from stripwright.show.figure import charts_figure
        from stripwright.show.report.tolerances import envelope_charts

        if not self.yields or not self.specification:
            raise InputError("this check has no trials to draw. Give with_yield=True.")
        figure = charts_figure(
            {
                f"{name}\n{yield_headline(study)}": envelope_charts(self.specification, study)
                for name, study in self.yields.items()
            }
        )
        Writer("check", self._read, force).write({Path(path): picture_bytes(figure, Path(path))})
        return Path(path)

    def __repr__(self) -> str:
        return f"<Check {self.name}: {self.kind}, {'met' if self.met else 'not met'}>"

    def __str__(self) -> str:
        return check_text(self)


def check(
    source: Design | BarFilter | Drawing | Given,
    *,
    substrate: Given | Sequence[Given] = (),
    fab: Given | None = None,
    enclosure: Mapping[str, object] | str | None = None,
    with_yield: bool = False,
    trials: int | None = None,
    seed: int | None = None,
    capacitor_tolerance: str | None = None,
    em_corners: bool = False,
    executor: Executor | str | int | None = None,
    spec: Design | Given | None = None,
    footprint: str | None = None,
    region: Sequence[float] | None = None,
    files: Mapping[str, str] | None = None,
    parts: Parts | None = None,
    mask: str | None = None,
    ignore: Sequence[tuple[float, float]] = (),
    layer: str | None = None,
    drill_layer: str | None = None,
    unit: str | None = None,
    cell: str | None = None,
    frequency: Quantity | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    ports: Sequence[tuple[float, float]] = (),
    solve: bool = True,
    join: Quantity | None = None,
    progress: Progress | None = None,
) -> Check:
    """Do what `stripwright check` does, on a file, a `Design`, a `Drawing` or a specification's mapping.

    The keywords are its flags. `substrate` may be a list, and `ports` are points in metres.
    """
    if not isinstance(source, Design | BarFilter | Drawing | Mapping | str | PathLike):
        raise InputError(f"a {type(source).__name__} cannot be checked. Give a Design, a path or a mapping.")
    subject = Path(source) if isinstance(source, str | PathLike) else source
    kind = _kind(subject)
    given = [substrate] if isinstance(substrate, str | PathLike | Mapping) else list(substrate or ())
    reading = choice_of(footprint, region, files, parts, mask, ignore) | drawing_of(
        layer, drill_layer, unit, cell, join
    )
    if isinstance(subject, Drawing) and (len(ports) or any(reading.values())):
        raise InputError(ONLY_FOR_FILES)
    reading = reading if kind == "pcb" else refuse_choice(f"a {_NOUNS[kind]}", reading)
    solving = {
        "frequency": frequency,
        "start": start,
        "stop": stop,
        "port": points(ports),
        "no_solve": not solve,
        "spec": spec,
    }
    wants_yield = (
        with_yield
        or em_corners
        or any(each is not None for each in (trials, seed, capacitor_tolerance, executor))
    )
    _refuse_idle(kind, bool(given) or spec is not None, reading, solving)
    box = enclosure_of(enclosure, "--enclosure")
    if box and kind == "artwork" and not given and spec is None:
        raise InputError("--enclosure needs --substrate too.")
    if wants_yield and kind in _COPPER and spec is None:
        raise InputError(
            f"a yield needs requirements, and this {_NOUNS[kind]} holds none. Give them with --spec."
        )
    laminates, rules = [*map(substrate_of, given)], None if fab is None else fab_of(fab)
    say = progress or (lambda _: None)
    is_job = isinstance(subject, Mapping) or (isinstance(subject, Path) and kind == "specification")
    own: Any = read_job(subject) if is_job else subject  # type: ignore[arg-type]
    with (
        requested(trials, seed, capacitor_tolerance, em_corners, executor)
        if wants_yield
        else nullcontext() as request
    ):
        if isinstance(own, Path | Drawing) and kind in _COPPER:
            found = _of_copper(own, kind, laminates, rules, reading, solving, say, box, request)
        elif bars := _bars_in(
            own, bool(given or fab or box or capacitor_tolerance or em_corners or executor)
        ):
            found = findings_of(with_study(bars, request) if request else bars)
        elif isinstance(own, Design | Path):
            found = _of_design(own, laminates, rules, request, say, box)
        else:
            job = own
            if box:
                job = replace(job, enclosure=None if box == OPEN_SKY else box)
            found = check_specification(job.made(fab=rules), _distinct(laminates), request, say)
    return Check(**vars(found), _read=files_read(subject, given, fab))


def _kind(subject: object) -> Kind:
    if isinstance(subject, Path):
        return kind_of(subject)
    return (
        "artwork"
        if isinstance(subject, Drawing)
        else "specification"
        if isinstance(subject, Mapping)
        else "design"
    )


def _bars_in(subject: Design | BarFilter | Path | Job, is_for_boards: bool) -> BuiltBars | None:
    if isinstance(subject, Design | BarFilter):
        bars: BuiltBars | None = subject if isinstance(subject, BarFilter) else None
    elif isinstance(subject, Path):
        bars = read_bars(subject)
    else:
        bars = (
            bar_filter(subject, Method())
            if isinstance(subject, Job) and subject.options.medium == "bars"
            else None
        )
    if bars and is_for_boards:
        raise InputError(
            "bars in a box have no substrate, process, capacitors, other enclosure or full-wave corners. "
            "Leave those out."
        )
    return bars


def files_read(
    subject: Design | BarFilter | Drawing | Given, substrates: Sequence[Given], fab: Given | None
) -> tuple[Path, ...]:
    read = [*file_of(fab, "fab"), *(path for each in substrates for path in file_of(each, "substrate"))]
    if isinstance(subject, Path):
        read += input_paths(subject) if kind_of(subject) == "specification" else [subject]
    return (*read, *(subject.job.sources if isinstance(subject, Design | BarFilter) else ()))


def _of_design(
    source: Design | Path,
    laminates: list[Substrate],
    fab: Fab | None,
    request: YieldRequest | None,
    say: Progress,
    enclosure: Enclosure | None,
) -> Findings:
    try:
        design = design_in(source) if isinstance(source, Path) else source
    except EditedDesignError as error:
        if request or not isinstance(source, Path):
            raise
        solving = Solving(bool(laminates or enclosure), frequency=error.spec.centre)
        found = check_artwork(
            source.stem, error.board, _distinct(laminates), fab or error.fab, solving, say, enclosure
        )
        return replace(found, faults=(f"{error} Only its board was checked, not its specification.",))
    own = design.board.substrate
    laminates = [
        fab.surfaced(each) if fab else design.fab.surfaced(each).in_place_of(own) for each in laminates
    ]
    for each in laminates:
        each.require_loss()
    return check_design(design, _distinct(laminates, own), fab or design.fab, request, say, enclosure)


def _of_copper(
    path: Path | Drawing,
    kind: Kind,
    laminates: list[Substrate],
    fab: Fab | None,
    reading: Mapping[str, Any],
    asked: Mapping[str, Any],
    say: Progress,
    enclosure: Enclosure | None,
    request: YieldRequest | None,
) -> Findings:
    given = asked["spec"]
    job = (
        None
        if given is None
        else given.job
        if isinstance(given, Design)
        else read_job(given, may_be_limits_alone=True)
    )
    design = _designed(given, job) if job else None
    is_named, found = fab is not None, None
    if job and job.substrate and kind == "artwork" and not laminates:
        laminates = [job.substrate]
    fab = fab or (job.fab if job else usual_fab(next(iter(laminates), None)))
    if job and kind == "artwork" and not laminates:
        raise InputError("--spec names no substrate, and neither does a drawing. Give --substrate too.")
    # A named process supplies the finish. Else a board has its own, and a drawing the specification's.
    if is_named or kind == "artwork":
        like = job.substrate if job and not is_named else None
        laminates = [fab.surfaced(each) for each in laminates]
        laminates = [(each.in_place_of(like) if like else each).settled() for each in laminates]
    box = enclosure or (job.enclosure if job else None)
    drawn: Board | Artwork
    if isinstance(path, Drawing):
        drawn, laminates = board_of(path, laminates[0]) if laminates else artwork_of(path), laminates[1:]
    elif kind == "pcb":
        found = placed_filter(
            path, next(iter(laminates), None), asked["port"], reading, job.substrate if job else None
        )
        found = replace(found, board=housed(found.board, box))
        drawn, laminates, asked, box = found.board, laminates[1:], {**asked, "port": ()}, None
    else:
        drawn = read_board(path) if kind == "board" else read_artwork(path, **reading)
    own = drawn.substrate if isinstance(drawn, Board) else None
    if own:
        laminates = [each.in_place_of(own) for each in laminates]
        box = None if box == own.enclosure and not enclosure else box
    start, stop, frequency = (
        None if asked[key] is None else quantity(asked[key], f"--{key}", parse_frequency)
        for key in ("start", "stop", "frequency")
    )
    if bool(start) != bool(stop) or (start and stop and start >= stop):
        raise InputError("--start and --stop go together, with --start the lower.")
    if asked["no_solve"] and (start or asked["port"]):
        raise InputError("--start, --stop and --port are for the solver. Leave them out, or --no-solve.")
    if job and (asked["no_solve"] or start):
        raise InputError(
            "--spec is judged by the solver, at its own frequencies. Leave "
            "out --no-solve, --start and --stop."
        )
    is_wanted = not asked["no_solve"] and bool(
        job or found or laminates or (own and kind == "artwork") or enclosure or start or asked["port"]
    )
    solving = Solving(
        is_wanted,
        (start, stop) if start and stop else None,
        asked["port"],
        frequency,
        job,
        design,
        request,
    )
    name = "drawing" if isinstance(path, Drawing) else path.stem
    return check_artwork(name, drawn, _distinct(laminates, own), fab, solving, say, box, found)


def _designed(given: Design | Given, job: Job) -> BuiltFilter | None:
    """The design that `--spec` holds, if a requirement needs more than the copper."""
    if not asks_for_power(job) and not job.form.max_size:
        return None
    is_stored = isinstance(given, str | PathLike) and kind_of(Path(given)) == "design"
    design = given if isinstance(given, Design) else read_design(str(given)) if is_stored else None
    require_circuit(job, design)
    return design


def _distinct(laminates: Sequence[Substrate], own: Substrate | None = None) -> list[Substrate]:
    """Each once and under a name of its own, without the one that the file has."""
    found = [each for each in dict.fromkeys(laminates) if each != (own and own.within(None))]
    names = [each.name for each in (*found, own) if each]
    return [
        replace(each, name=f"{each.name} {k}") if names.count(each.name) > 1 else each
        for k, each in enumerate(found, 1)
    ]


def _refuse_idle(
    kind: Kind, has_substrate: bool, reading: Mapping[str, Any], solving: Mapping[str, Any]
) -> None:
    """A flag that does nothing is refused, lest the user believe that it acted."""
    if kind == "pcb":
        return
    if kind == "artwork":
        idle, why = {} if has_substrate else {**solving, "no_solve": False}, "needs --substrate too"
    else:
        idle = {**reading, **({} if kind == "board" else solving)}
        why = f"does nothing for a {_NOUNS[kind]}; leave it out"
    for key in filter(idle.get, idle):
        raise InputError(f"--{key.replace('_', '-')} {why}.")
