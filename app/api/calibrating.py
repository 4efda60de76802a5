"""From a measured board to the substrate that it was really made on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from stripwright.api.arguments import (
    Given,
    Parts,
    Progress,
    Quantity,
    choice_of,
    drawing_of,
    file_of,
    length,
    points,
    quantity,
    substrate_of,
)
from stripwright.api.design import Design
from stripwright.base.errors import InputError
from stripwright.base.files import safe_stem
from stripwright.base.units import parse_number
from stripwright.base.writing import Writer
from stripwright.engine.calibration import Study, fitted_parts, study
from stripwright.show.calibration.text import substrate_file, summary
from stripwright.show.pictures import check_picture_name, picture_bytes
from stripwright.sim.calibration.touchstone import Measurement, measurement_in, read_measurement
from stripwright.store.subject import read_subject
from stripwright.substrates.keys import substrate_to_mapping

if TYPE_CHECKING:
    import skrf

    _Measured: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]] | skrf.Network


@dataclass(frozen=True, repr=False)
class Calibration:
    """The fitted laminate. Lengths are in metres, and `str` of it is what the command prints."""

    er: float
    height: float
    loss_tangent: float
    etch: float  # on each edge
    substrate: dict[str, Any]  # all of it, as `build` takes it
    warnings: tuple[str, ...]
    unexplained: tuple[str, ...]  # features of the measurement that no laminate reproduces
    parts: dict[str, float]  # in a filter of parts, what each was found to be, in farads or henries
    changes: dict[str, float]  # and for a design, the values to fit in place of some
    _study: Study
    _file: Path  # the default for `write`
    _read: tuple[Path, ...]

    def write(
        self,
        path: str | PathLike[str] | None = None,
        plot: str | PathLike[str] | None = None,
        *,
        force: bool = False,
    ) -> list[Path]:
        """Writes the substrate file and the overlay, both or neither. By default that is an SVG beside it."""
        from stripwright.show.calibration.plot import overlay_charts
        from stripwright.show.figure import charts_figure

        charts = overlay_charts(self._study)
        rows = {" " * k or self._study.substrate.source: charts[k : k + 2] for k in range(0, len(charts), 2)}
        figure = charts_figure(rows)
        file, picture = output_names(Path(path or self._file), plot)
        files = {
            file: substrate_file(self._study),
            picture: picture_bytes(figure, picture),
        }
        Writer("calibrate", self._read, force).write(files)
        return list(files)

    def __repr__(self) -> str:
        return f"<Calibration of {self._study.subject.name}: er {self.er:g}>"

    def __str__(self) -> str:
        return summary(self._study, self._file)


def calibrate(
    source: Design | str | PathLike[str],
    measured: "_Measured",
    *,
    substrate: Given | None = None,
    footprint: str | None = None,
    region: Sequence[float] | None = None,
    files: Mapping[str, str] | None = None,
    parts: Parts | None = None,
    mask: str | None = None,
    ignore: Sequence[tuple[float, float]] = (),
    ports: Sequence[tuple[float, float]] = (),
    layer: str | None = None,
    drill_layer: str | None = None,
    unit: str | None = None,
    cell: str | None = None,
    join: Quantity | None = None,
    measured_ports: Sequence[int | str] | None = None,
    etch: Quantity | None = None,
    refine: Quantity | None = None,
    output: str | PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Do what `stripwright calibrate` does, but write nothing until the result's `write` is called.

    `source` is a `Design`, or any file that `simulate` takes. `measured` may be a pair of files,
    with S11 and S21. The keywords are the command's flags.
    """
    if not isinstance(source, Design | str | PathLike):
        raise InputError(f"a {type(source).__name__} cannot be calibrated. Give a Design or a file's path.")
    board = source if isinstance(source, Design) else Path(source)
    file, _ = output_names(Path(output) if output else default_output(board), None)
    grown = None if etch is None else length(etch, "--etch", signed=True)
    fineness = None if refine is None else quantity(refine, "--refine", parse_number)
    choice = choice_of(footprint, region, files, parts, mask, ignore) | drawing_of(
        layer, drill_layer, unit, cell, join
    )
    subject = read_subject(
        board, None if substrate is None else substrate_of(substrate), grown, points(ports), choice
    )
    name, measurement = _measurement(measured, subject.board.impedance)
    chosen = [int(each) if str(each).strip().isdecimal() else 0 for each in measured_ports or ()]
    has_common = not (subject.design and subject.design.spec.component)
    measurement = (
        measurement.between(chosen) if chosen else measurement.for_board(len(subject.board.ports), has_common)
    )
    found = study(
        subject,
        measurement,
        file.stem,
        " and ".join(Path(each).name for each in name.split(" and ")),
        fineness,
        progress or (lambda _: None),
    )
    return Calibration(
        er=found.substrate.er,
        height=found.substrate.height,
        loss_tangent=found.substrate.loss_tangent,
        etch=found.substrate.etch,
        substrate=substrate_to_mapping(found.substrate),
        warnings=(*(f"{name}: {warning}" for warning in measurement.warnings), *found.warnings),
        unexplained=found.unexplained,
        parts=fitted_parts(found),
        changes={name: own.value for name, own in (found.mending.changes if found.mending else {}).items()},
        _study=found,
        _file=file,
        _read=files_read(source, measured, substrate),
    )


def files_read(
    source: Design | str | PathLike[str], measured: "_Measured", substrate: Given | None
) -> tuple[Path, ...]:
    given = (source, *(measured if isinstance(measured, list | tuple) else [measured]))
    own = source.job.sources if isinstance(source, Design) else ()
    return (
        *own,
        *(Path(each) for each in given if isinstance(each, str | PathLike)),
        *file_of(substrate, "substrate"),
    )


def default_output(source: Design | Path) -> Path:
    return Path(f"{safe_stem(source.stem if isinstance(source, Path) else source.name)}-fitted.yaml")


def output_names(file: Path, plot: str | PathLike[str] | None) -> tuple[Path, Path]:
    """Of the substrate file and the overlay. A command checks them before its long work."""
    if file.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"-o {file} must name the substrate file to write; end it in .yaml.")
    picture = Path(plot) if plot else file.with_suffix(".svg")
    check_picture_name(picture)
    return file, picture


def _measurement(given: "_Measured", impedance: float) -> tuple[str, Measurement]:
    """A network goes the way of a file, and so through the same checks."""
    if isinstance(given, str | PathLike):
        return str(given), read_measurement(Path(given), impedance)
    if isinstance(given, list | tuple) and all(isinstance(each, str | PathLike) for each in given):
        return " and ".join(map(str, given)), read_measurement([*map(Path, given)], impedance)
    from stripwright.layout.export.touchstone import touchstone_bytes

    if getattr(given, "nports", None) not in (2, 3, 4):
        raise InputError(
            "the measurement must be the path of a Touchstone file, or a skrf.Network of two to four ports."
        )
    network = cast("skrf.Network", given).copy()
    name = network.name or "the network"
    network.renormalize(impedance)
    text = touchstone_bytes(network.f, network.s, impedance).decode()
    return name, measurement_in(f"[Number of Ports] {network.nports}\n{text}", name, impedance)
