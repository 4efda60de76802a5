"""A full-wave result as text and as a Touchstone file."""

import re
from collections import Counter
from pathlib import Path

from stripwright.base.arrays import loss_db
from stripwright.base.errors import InputError
from stripwright.base.printing import hz, mm, place, table
from stripwright.engine.simulation import warnings
from stripwright.layout.board.model import Board
from stripwright.layout.board.placement import Placement
from stripwright.layout.export.touchstone import touchstone_bytes
from stripwright.layout.readers.pcb.finder import Understood
from stripwright.show.pictures import picture_bytes
from stripwright.show.report.currents import current_map
from stripwright.show.understood import substrate_rows, understood_figure, understood_rows
from stripwright.sim.fullwave.solve import FullWave
from stripwright.sim.judging.box import BoxModes


def _facts(board: Board, result: FullWave, found: Understood | None) -> list[tuple[str, str]]:
    parts = Counter({"via": len(board.artwork.vias)})
    parts.update(f"chip {part.kind}" for part in board.chips)
    own = [
        *substrate_rows(board.substrate.at(float(result.frequencies.mean()))),
        *((f"Port {n}", f"{place(port.at)}, {mm(port.width)} wide") for n, port in enumerate(board.ports, 1)),
        ("Parts", ", ".join(f"{count} {kind}{'s' * (count != 1)}" for kind, count in parts.items())),
    ]
    box = BoxModes.of(board.substrate, result.frequencies.max())
    return [
        *(understood_rows(found) if found else own),
        *([("Box resonances", str(box))] if box else []),
        ("Mesh", f"{result.unknowns} unknowns at refine {result.plan.refine:g}"),
    ]


def _touchstone(board: Board, result: FullWave, file: Path, found: Understood | None = None) -> bytes:
    comments = [
        f"Stripwright full-wave simulation of {file.name}",
        *map(": ".join, _facts(board, result, found)),
    ]
    return touchstone_bytes(
        result.frequencies, result.s, board.impedance, [*comments, *warnings(board, result, file, found)]
    )


def simulation_paths(
    board: Board, found: Understood | None, output: Path, currents_at: float | None
) -> dict[str, Path]:
    """Of the response, and of each picture beside it."""
    suffix = f".s{len(board.ports)}p"
    if re.fullmatch(r"\.s\d+p", output.suffix.lower()) and output.suffix.lower() != suffix:
        raise InputError(
            f"{output}: other programs tell the count of ports from the name, and this board has "
            f"{len(board.ports)}. Name it {output.with_suffix(suffix)}."
        )
    pictures = [kind for kind, is_wanted in (("understood", found), ("currents", currents_at)) if is_wanted]
    return {"response": output} | {kind: output.parent / f"{output.stem}-{kind}.png" for kind in pictures}


def simulation_files(
    board: Board,
    result: FullWave,
    file: Path,
    found: Understood | None,
    output: Path,
    currents_at: float | None,
) -> dict[Path, bytes]:
    paths = simulation_paths(board, found, output, currents_at)
    files = {output: _touchstone(board, result, file, found)}
    if found:
        files[paths["understood"]] = picture_bytes(understood_figure(found, file.name), paths["understood"])
    if currents_at:
        from stripwright.show.figure import currents_figure

        figure = currents_figure(
            current_map(board, result.currents(currents_at)), found.frame if found else Placement()
        )
        files[paths["currents"]] = picture_bytes(figure, paths["currents"])
    return files


def summary(board: Board, result: FullWave, found: Understood | None = None) -> str:
    rows, frequencies = _facts(board, result, found), result.frequencies
    for port in range(1, len(board.ports)):
        loss, to = loss_db(result.s[:, port, 0]), f" to port {port + 1}" * (len(board.ports) > 2)
        best = low = high = int(loss.argmin())
        while low > 0 and loss[low - 1] <= loss[best] + 3:
            low -= 1
        while high < len(loss) - 1 and loss[high + 1] <= loss[best] + 3:
            high += 1
        rows.append((f"Least loss{to}", f"{loss[best]:.2f} dB at {hz(frequencies[best])}"))
        cut_short = ", as far as the sweep goes" * (low == 0 or high == len(loss) - 1)
        rows.append((f"Within 3 dB{to}", f"{hz(frequencies[low])} to {hz(frequencies[high])}{cut_short}"))
    return table(rows)
