"""A calibration as text: for the terminal, and at the head of the substrate file."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from stripwright.base.arrays import Complexes
from stripwright.base.printing import hz, si, table
from stripwright.engine.calibration import Study
from stripwright.sim.calibration.fit import Fit
from stripwright.sim.calibration.passband import centre, offset, width
from stripwright.sim.calibration.unknowns import COVERAGE, ETCH, LOSS, PARTS
from stripwright.substrates.keys import substrate_yaml

_OTHER_CAUSES = (
    "Not modelled, and so the usual causes: the analyser's calibration, solder mask, nearby ground or\n"
    "a lid, misplaced vias, and copper that differs from the file."
)


def summary(study: Study, output: Path) -> str:
    result = study.result
    f = np.concatenate([fit.data.frequencies for fit in result.fits])
    left = "Nothing beyond noise and the solver's own error is left unexplained."
    if study.unexplained:
        left = "\n".join(["Not explained:", *(f"  - {each}" for each in study.unexplained), _OTHER_CAUSES])
    blocks = [
        f"{study.subject.name}: {len(f)} points from {hz(f.min())} to {hz(f.max())}, "
        f"fitted in {result.sweeps} full-wave sweep{'s' * (result.sweeps > 1)}",
        _values(study),
        *([table(part_rows(study), "  ")] if result.unknowns.of_parts else []),
        *(
            table(list(rows), "  ")
            for fit, stated in zip(result.fits, result.as_stated, strict=True)
            for rows in (_band_rows(fit, stated, result.path_of(fit)), _fixture_rows(study, fit))
        ),
        left,
        "\n".join(_next_board(study, output)),
    ]
    return "\n\n".join(blocks)


def substrate_file(study: Study) -> bytes:
    notes = [
        "The tolerances are the fit's uncertainties, and hold for the same batch and process only.",
        *(f"Warning: {warning}." for warning in study.warnings),
        *(f"Not explained: {each}." for each in study.unexplained),
    ]
    comment = [_values(study), "", *(textwrap.fill(note, 98, subsequent_indent="  ") for note in notes)]
    return substrate_yaml(study.substrate, "\n".join(comment))


def _values(study: Study) -> str:
    unknowns, found = study.result.unknowns, study.substrate
    stated = unknowns.board.substrate
    columns = [
        (
            f"{each.er:.3f} ± {each.er_tolerance:.3f}",
            f"{each.height * 1e3:.3f} ± {each.height_tolerance * 1e3:.3f} mm",
            f"{each.loss_tangent:.4f} ± {doubt[LOSS]:.4f}",
            f"{each.etch * 1e6:+.1f} ± {doubt[ETCH] * 1e6:.1f} µm",
        )
        for each, doubt in ((stated, COVERAGE * unknowns.spread), (found, study.result.uncertainty))
    ]
    names = (
        "er" + (f" at {hz(found.er_at)}" if found.er_at else ""),
        "Height",
        "Loss tangent",
        "Etch, each edge",
    )
    changes = [
        f"{(new / old - 1) * 100:+.1f} %"
        for new, old in ((found.er, stated.er), (found.height, stated.height))
    ]
    rows = zip(names, *columns, [*changes, "", ""], strict=True)
    return table([("", "Stated", "Fitted (±2σ)", "Change"), *rows], "  ")


def _band_rows(fit: Fit, stated: Complexes, path: str) -> Iterator[tuple[str, ...]]:
    data, title = fit.data, path.rstrip(": ").capitalize()
    curves = {
        "Measured": data.traces[:, 1],
        "As stated": stated[:, 1, 0],
        "Fitted": fit.shown[:, 1],
    }
    edges = {name: data.window.edges(data.frequencies, s21) for name, s21 in curves.items()}
    if not any(edges["Measured"]):
        return
    yield (
        (title, "Centre", "Off by", "3 dB width")
        if all(edges["Measured"])
        else (title, "3 dB edge", "Off by")
    )
    for name, found in edges.items():
        middle, moved, wide = centre(found), offset(found, edges["Measured"]), width(found)
        if middle and moved is not None and all(found) == all(edges["Measured"]):
            yield (
                name,
                hz(middle),
                f"{moved * 100:+.2f} %" * (name != "Measured"),
                hz(wide, 3) if wide else "",
            )


def _fixture_rows(study: Study, fit: Fit) -> Iterator[tuple[str, str]]:
    delay = f"{si(round(fit.fixture.delay, 12), 's', 3)}, " * fit.data.phase
    reflections = " and ".join(f"{each:.2f}" for each in fit.fixture.reflections)
    yield "Feeds and connectors", f"{delay}{fit.fixture.loss_db:.2f} dB, reflections {reflections}"
    traces = "S11 and S21" if study.measurement.forward_only else "S11, S21 and S22"
    traces = traces if study.measurement.has_reflection else "S21"
    yield "Left over", f"{fit.unexplained:.3f} rms in {traces}, beside noise of {fit.noise:.3f}"


def part_rows(study: Study) -> list[tuple[str, ...]]:
    result, board = study.result, study.subject.board
    rows: list[tuple[str, ...]] = [("Part", "Stated", "Fitted (±2σ)", "Change", "")]
    for name, chip, off, doubt in zip(
        board.references, board.chips, result.x[PARTS], result.uncertainty[PARTS], strict=True
    ):
        fitted = f"{si(chip.value * (1 + off), chip.unit, 3)} ± {doubt * 100:.1f} %"
        rows.append(
            (
                name,
                chip.label,
                fitted,
                f"{off * 100:+.1f} %",
                "outside its tolerance" * bool(abs(off) - doubt > chip.tolerance),
            )
        )
    return [*rows, ("Coils' loss", "", "", f"{result.x[-1] * 100:+.0f} %", "")]


def mending_words(study: Study) -> Iterator[str]:
    if not (found := study.mending):
        return
    stated = dict(zip(study.subject.board.references, study.subject.board.chips, strict=True))
    if all(own.met for own in found.before):
        yield "This board meets its specification, so no part need be changed."
        return
    for name, chip in found.changes.items():
        how = "".join(f" ({text})" for text in (chip.sold.winding, chip.sold.number) if text)
        is_same = chip.label == stated[name].label
        yield (
            f"Change {name} "
            + (f"for a true {chip.label}" if is_same else f"from {stated[name].label} to {chip.label}")
            + f"{how}."
        )
    then = "With that" if found.changes else "No change of a part helps, and"
    if missed := [own for own in found.after if not own.met]:
        yield f"{then} the {missed[0].name} is still missed, by {-missed[0].margin:.2g} {missed[0].unit}."
    else:
        yield "With that the board meets its specification, if each new part has its nominal value."


def _next_board(study: Study, output: Path) -> Iterator[str]:
    found, design = study.substrate, study.subject.design
    if study.mending:
        yield from mending_words(study)
    elif design and found.circuit_error_for:
        yield f"For the next board, from the same batch and process, build again with --substrate {output}"
        yield (
            f"The circuit model puts this {design.topology} filter {abs(found.circuit_error) * 100:.2f} % "
            f"too {'high' if found.circuit_error > 0 else 'low'}. The file holds that apart from er,\n"
            "so either tuning centres the band; full-wave tuning also corrects its width and ripple."
        )
    else:
        yield (
            f"For a board from the same batch and process, build with --substrate {output}\n"
            "With --tune circuit, that model would add its own error."
        )
