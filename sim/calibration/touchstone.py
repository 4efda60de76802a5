"""An analyser's files as a measurement.

scikit-rf is not used: `Network(path)` unpickles the file, and its text reader misreads short rows and
frequencies out of order without a word.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from stripwright.base.arrays import Complexes, Floats, loss_db
from stripwright.base.errors import InputError
from stripwright.base.files import read_bytes
from stripwright.base.printing import hz
from stripwright.base.spelling import fold
from stripwright.base.text import decode_text
from stripwright.sim.calibration.columns import LEVEL, Traces, read_columns
from stripwright.sim.calibration.touchstone_text import Table, read_table

MAX_BYTES = 30_000_000
_HIGHEST = 1.2e12
_NOISE_COLUMNS = 5
_PORTS = {2: "two", 3: "three", 4: "four"}
_TELLING_LOSS = 0.5  # dB
_UNJOINED = 0.01  # ports that pass no more are not joined
_USUAL_PEAK = 0.85  # where a level of unknown offset is put, for a start
_ALONE = "there is one trace, which is taken as S21; with S11 too the fit would be closer"


@dataclass(frozen=True)
class Measurement:
    frequencies: Floats  # rising, and above zero
    s: Complexes  # (frequency, port, port)
    impedance: float
    forward_only: bool  # only S11 and S21 were measured; S22 and S12 are copies of them
    warnings: tuple[str, ...] = ()
    has_reflection: bool = True  # without it, S11 and S22 are zero
    is_relative: bool = False  # the level of S21 has an unknown offset
    may_be_swapped: bool = False  # two files did not say which is S11 and which S21

    def swapped(self) -> "Measurement":
        return replace(self, s=self.s[:, ::-1], may_be_swapped=False)

    def between(self, ports: Sequence[int]) -> "Measurement":
        """Some of its ports, counted from 1."""
        own, count = [each - 1 for each in ports], self.s.shape[1]
        if len(own) < 2 or len(set(own) & set(range(count))) != len(own):
            raise InputError(
                f"--measured-ports takes two or more of its ports, from 1 to {count}, such as 1,2."
            )
        return replace(self, s=self.s[:, own][:, :, own])

    def for_board(self, most: int, has_common: bool = True) -> "Measurement":
        """The ports that are joined, if they are no more than `most`. A multiplexer's common one is first."""
        peaks, count = np.abs(self.s).max(axis=0) * (1 - np.eye(self.s.shape[1])), self.s.shape[1]
        if count == 2 or (count == most and not has_common):
            return self
        pairs = [(a + 1, b + 1) for a, b in combinations(range(count), 2) if peaks[b, a] > _UNJOINED]
        ports = sorted({port for pair in pairs for port in pair})
        if not 2 <= len(ports) <= most:
            joined = ", ".join(f"{a},{b}" for a, b in pairs) or "none"
            raise InputError(
                f"the measurement has {count} ports, and the board {_PORTS.get(most, most)}. Say which are "
                f"the filter's with --measured-ports A,B. Those that are joined are {joined}."
            )
        common = max(ports, key=lambda port: peaks[:, port - 1].sum()) if len(ports) > 2 else ports[0]
        said = [f"its ports {' and '.join(map(str, ports))} are taken, since no others are joined"] * (
            len(ports) < count
        )
        said += [f"its port {common} is taken as the common one"] * (common != ports[0])
        found = self.between(sorted(ports, key=lambda port: port != common))
        return replace(found, warnings=(*self.warnings, *said))


def read_measurement(paths: Path | Sequence[Path], impedance: float = 50.0) -> Measurement:
    """The S-parameters, referred to `impedance`. Two files hold S11 and S21, in either order."""
    paths = [paths] if isinstance(paths, Path) else paths
    if not 0 < len(paths) < 3:
        raise InputError("a measurement is one file, or two that hold S11 and S21.")
    found = [
        measurement_in(decode_text(read_bytes(path, MAX_BYTES), str(path)), str(path), impedance)
        for path in paths
    ]
    return found[0] if len(found) == 1 else _paired(*found)


def read_reflection(path: Path, impedance: float) -> tuple[Floats, Complexes]:
    """The frequencies, and S11 referred to `impedance`, of a file with any number of ports."""
    named = re.fullmatch(r"\.s(\d)p", path.suffix.lower())
    text = decode_text(read_bytes(path, MAX_BYTES), str(path))
    try:
        table = read_table(text, max(2, int(named[1])) if named else 2)
        rows = _whole_rows(table, [])
        frequencies, waves = rows[:, 0] * table.unit, _waves(table, rows[:, 1:])
        _refuse_rows(table, ~((frequencies >= 0) & (frequencies <= _HIGHEST)), _frequency_fault(table))
        if table.parameter != "s":
            raise InputError(f"it holds {table.parameter.upper()}-parameters. Save it as S-parameters.")
        frequencies, s = _in_order(table, frequencies, waves[:, :1, None], [])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return frequencies, _renormalised(s, np.array(table.impedances[:1]), impedance)[:, 0, 0]


def _paired(one: Measurement, other: Measurement) -> Measurement:
    """A lossy filter passes less than it reflects. Failing that, a stop band is deeper than a match."""
    if any(each.has_reflection or each.is_relative for each in (one, other)):
        raise InputError(
            "two files are taken as S11 and S21, each alone in an .s1p. Give only the one that has both."
        )
    kept = (one.frequencies >= other.frequencies[0]) & (one.frequencies <= other.frequencies[-1])
    if kept.mean() < 0.5:
        raise InputError("the two files do not cover the same frequencies. Measure both over one sweep.")
    f = one.frequencies[kept]
    waves = np.array([one.s[kept, 1, 0], np.interp(f, other.frequencies, other.s[:, 1, 0])])
    if np.array_equal(*waves):
        raise InputError("the two files hold the same trace. Save S11 in one and S21 in the other.")
    losses = loss_db(waves)
    least = losses.min(axis=1)
    depth = [np.median(own[own >= losses.max(axis=0)].tolist() or [0.0]) for own in losses]
    through = int(np.argmax(least if np.ptp(least) > _TELLING_LOSS else depth))
    s21, s11 = waves[through], waves[1 - through]
    warnings = (each for each in dict.fromkeys((*one.warnings, *other.warnings)) if each != _ALONE)
    s = np.stack([s11, s21, s21, s11], axis=1).reshape(-1, 2, 2)
    return Measurement(f, s, one.impedance, True, tuple(warnings), may_be_swapped=True)


def measurement_in(text: str, name: str, impedance: float) -> Measurement:
    """`name` tells the user where the `text` came from."""
    named = re.search(r"\.s(\d+)p$", name, re.IGNORECASE)
    ports = max(2, int(named[1])) if named else 2
    try:
        with np.errstate(all="ignore"):
            columns = read_columns(text) if ports == 2 else None
            return (
                _of_columns(columns, impedance)
                if columns
                else _measurement(read_table(text, ports), impedance)
            )
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except np.linalg.LinAlgError:
        raise InputError(f"{name}: these data are not a passive two-port. Save it as S-parameters.") from None


def _of_columns(traces: Traces, impedance: float) -> Measurement:
    """As the Touchstone file that says the same. Such files are taken to be at 50 Ω."""
    waves, table = traces.waves, traces.table
    through = next((waves[name] for name in ("s21", "s12", LEVEL) if name in waves), None)
    if through is None:
        raise InputError("it has no column of S21. Turn that trace on, and save again.")
    if is_relative := LEVEL in waves and not waves.keys() & {"s21", "s12"}:
        through = through / np.abs(through).max() * _USUAL_PEAK
    blank = np.zeros_like(through)
    row = np.column_stack(
        [waves.get("s11", blank), through, waves.get("s12", through), waves.get("s22", blank)]
    )
    rows = np.column_stack([traces.frequencies, row.view(float)]).tolist()
    found = _measurement(replace(table, rows=rows, unit=1.0, form="ri", has_options=True), impedance)
    said = ["the level's offset is unknown, so the loss is not measured"] * is_relative
    return replace(found, is_relative=is_relative, warnings=(*found.warnings, *traces.warnings, *said))


def _measurement(table: Table, impedance: float) -> Measurement:
    warnings: list[str] = []
    if table.titles:
        warnings.append(f"line {table.titles[0]} is text, and is taken as a comment")
    rows = _whole_rows(table, warnings)
    frequencies = rows[:, 0] * table.unit
    _refuse_rows(table, ~((frequencies >= 0) & (frequencies <= _HIGHEST)), _frequency_fault(table))
    s, forward_only = _scattering(table, _waves(table, rows[:, 1:]))
    _check_passive(table, s, warnings)
    if table.port_impedances:
        s, table = _from_own_impedances(table, s, impedance, warnings), replace(table, impedances=[impedance])
    frequencies, s = _in_order(table, frequencies, s, warnings)
    if not table.has_options:
        warnings.append(
            "there is no option line, so the data are taken as GHz, magnitude and angle, at 50 Ω: "
            f"{hz(frequencies[0])} to {hz(frequencies[-1])}"
        )
    if not s.imag.any():
        warnings.append("the data have no phase")
    references = np.resize(table.impedances, table.ports)
    if not s[:, 0, 0].any():
        if (references != impedance).any() and (references != 1).any():
            raise InputError(
                f"S21 alone cannot be referred from {references[0]:g} Ω to {impedance:g} Ω. Measure S11 too."
            )
        return Measurement(frequencies, s, impedance, True, (*warnings, _ALONE), has_reflection=False)
    if (references == 1).all():  # as a TRL calibration leaves them
        warnings.append(f"the data are normalised (R 1), and are taken as referred to {impedance:g} Ω")
    elif (references != impedance).any():
        s = _renormalised(s, references, impedance)
        warnings.append(
            f"the data are renormalised from {' and '.join(f'{z:g}' for z in table.impedances)} Ω "
            f"to {impedance:g} Ω{', taking the board to be symmetric' * forward_only}"
        )
    return Measurement(frequencies, s, impedance, forward_only, tuple(warnings))


def _refuse_rows(table: Table, faulty: NDArray[np.bool_], fault: str) -> None:
    if faulty.any():
        raise InputError(f"line {table.lines[np.argwhere(faulty)[0, 0]]}: {fault}")


def _frequency_fault(table: Table) -> str:
    way_out = (
        "Check the option line's unit." if table.has_options else "Add an option line: '# Hz S RI R 50'."
    )
    return f"the frequency, read in {hz(table.unit)[2:]}, is not from 0 to {hz(_HIGHEST)}. {way_out}"


def _whole_rows(table: Table, warnings: list[str]) -> Floats:
    rows, keywords = table.rows, table.keywords
    if not rows:
        raise InputError("it holds no data. Save the sweep as a two-port Touchstone file (.s2p).")
    columns = len(rows[0])
    if (
        keywords.get("numberofports", str(table.ports)) != str(table.ports) and columns != 3
    ) or "mixedmodeorder" in keywords:
        raise InputError("it is not a plain two-port measurement. Save S11 and S21 together, as .s2p.")
    count = next((k for k, row in enumerate(rows) if len(row) != columns), len(rows))
    rest = rows[count:]
    if rest and rest[0][0] <= rows[count - 1][0] and all(len(row) == _NOISE_COLUMNS for row in rest):
        warnings.append(f"the noise data from line {table.lines[count]} are ignored")
        rest = []
    expected = (9, 5, 3) if table.width == 9 else (table.width,)
    if rest or columns not in expected:
        k, due = (count, columns) if columns in expected else (0, expected[0])
        raise InputError(
            f"line {table.lines[k]}: the row has {len(rows[k])} numbers, "
            f"where a {_PORTS.get(table.ports, table.ports)}-port "
            f"row has {due}. Mend the row, or save the sweep again as .s{table.ports}p."
        )
    if keywords.get("numberoffrequencies", str(count)) != str(count):
        raise InputError(f"it has {count} rows, which is not its [Number of Frequencies]. Copy it again.")
    return np.array(rows[:count])


def _waves(table: Table, numbers: Floats) -> Complexes:
    first, second = numbers[:, ::2], numbers[:, 1::2]
    if table.form == "ma":
        _refuse_rows(table, first < 0, "a magnitude is negative. The option line may need RI or DB, not MA.")
    size = 10 ** (first / 20) if table.form == "db" else first
    waves = first + 1j * second if table.form == "ri" else size * np.exp(1j * np.radians(second))
    _refuse_rows(table, ~np.isfinite(waves), "a value is out of range. Mend the row, or measure again.")
    return waves.astype(complex)


def _scattering(table: Table, waves: Complexes) -> tuple[Complexes, bool]:
    """The matrices, and whether the reverse direction is missing."""
    swapped = fold(table.keywords.get("twoportdataorder", "")) == "1221"
    if waves.shape[1] == 1:
        if table.parameter != "s":
            raise InputError("it holds an impedance, not a transmission. Save S21 as S-parameters.")
        waves = np.column_stack([0 * waves, waves])
    count, half = table.ports, table.keywords.get("matrixformat", "")
    order = np.arange(count**2).reshape(count, count)
    if half in ("lower", "upper") and waves.shape[1] == table.width // 2:
        rows, columns = (np.tril_indices if half == "lower" else np.triu_indices)(count)
        order[rows, columns] = order[columns, rows] = np.arange(len(rows))
    elif count == 2:  # only a two-port is listed by columns
        order = np.array([[0, 1], [1, 0]]) if waves.shape[1] == 2 else order if swapped else order.T
    matrix = waves[:, order]
    if table.parameter in "gh":
        raise InputError(f"it holds {table.parameter.upper()}-parameters. Save it as S-parameters.")
    if table.parameter in "zy":
        sign = 1 if table.parameter == "z" else -1
        if table.keywords.get("version", "").startswith("2"):  # version 1 is normalised already
            ohms = np.resize(table.impedances, count)
            matrix = matrix / np.sqrt(np.outer(ohms, ohms)) ** sign
        return sign * np.linalg.solve(matrix + np.eye(count), matrix - np.eye(count)), False
    if count > 2:
        return matrix, False

    def blank(wave: Complexes) -> bool:
        """Analysers fill what they did not measure with one value, which in DB form may be 0 dB."""
        return bool((wave == wave[0]).all() and (len(wave) > 2 or wave[0] in (0, 1)))

    s11, s12, s21, s22 = matrix.reshape(-1, 4).T
    if blank(s21):
        raise InputError("S21 never changes, so it was not measured. Turn it on, and save again.")
    if blank(s11):
        return np.stack([0 * s21, s21, s21, 0 * s21], axis=1).reshape(-1, 2, 2), True
    if (s11 == s21).all():
        raise InputError(
            "S21 equals S11 in every row: the program saved one trace twice. Update it, and save again."
        )
    if blank(s12) or blank(s22) or ((s12 == s21) & (s22 == s11)).all():
        return np.stack([s11, s21, s21, s11], axis=1).reshape(-1, 2, 2), True
    return matrix, False


def _check_passive(table: Table, s: Complexes, warnings: list[str]) -> None:
    power = (abs(s) ** 2).sum(axis=1).max(axis=1)
    _refuse_rows(
        table,
        power > (1.5 if np.median(power) > 1.5 else 10),
        f"far more power comes out than goes in. Check that the data are in {table.form.upper()} form, "
        "and that the analyser was calibrated.",
    )
    if power.max() > 1.1:
        warnings.append(
            f"the data show up to {10 * np.log10(power.max()):.1f} dB of gain; check the calibration"
        )


def _in_order(
    table: Table, frequencies: Floats, s: Complexes, warnings: list[str]
) -> tuple[Floats, Complexes]:
    distinct, which, counts = np.unique(frequencies, return_inverse=True, return_counts=True)
    repeats = len(frequencies) - len(distinct)
    if repeats > max(2, len(frequencies) / 5):
        raise InputError(
            f"{repeats} of its {len(frequencies)} frequencies are repeats. It may hold several sweeps, or a "
            "spreadsheet may have rounded them. Use one sweep, as the analyser saved it."
        )
    back = np.flatnonzero(np.diff(frequencies) < 0)
    if len(back):
        warnings.append(f"the frequency steps back at line {table.lines[back[0] + 1]}; the rows are sorted")
    if repeats:
        warnings.append(f"rows of one frequency are averaged, first at {hz(distinct[counts > 1][0], 7)}")
    total = np.zeros((len(distinct), *s.shape[1:]), complex)
    np.add.at(total, which, s / counts[which, None, None])
    if distinct[-1] == 0:
        raise InputError("it has no frequency above zero. Save the sweep again.")
    return distinct[distinct > 0], total[distinct > 0]


def _from_own_impedances(table: Table, s: Complexes, impedance: float, warnings: list[str]) -> Complexes:
    """HFSS gives each port's impedance in a comment under each row, and that overrides the option line."""
    listed = table.port_impedances
    if len(listed) != len(s) or any(len(own) != 2 * table.ports or min(own[::2]) <= 0 for own in listed):
        raise InputError("its 'Port Impedance' comments do not give each port at each row. Export it again.")
    references = np.array(listed).view(complex)
    if (references != impedance).any():
        middle = " and ".join(f"{z:.4g}" for z in np.median(references.real, axis=0))
        warnings.append(f"the data are renormalised from their ports' own {middle} Ω to {impedance:g} Ω")
    return _renormalised(s, references, impedance)


def _renormalised(s: Complexes, references: Floats | Complexes, impedance: float) -> Complexes:
    """For travelling waves, and finite even for a plain through line, whose Z matrix is not."""
    mismatch = np.broadcast_to((impedance - references) / (impedance + references), s.shape[:2])[:, :, None]
    scale, unit = 1 / np.sqrt(1 - mismatch**2), np.eye(s.shape[1])
    moved = (s - mismatch * unit) @ np.linalg.inv(unit - mismatch * s)
    return np.asarray(scale * moved / scale.transpose(0, 2, 1), complex)
