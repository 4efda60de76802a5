import pickle
import random
import re

import numpy as np
import pytest
import skrf

from stripwright.base.errors import InputError
from stripwright.layout.export.touchstone import touchstone_bytes
from stripwright.sim.calibration.touchstone import read_measurement

FREQUENCIES = np.linspace(1e9, 2e9, 9)
RANDOM = np.random.default_rng(1)
S = RANDOM.uniform(0.1, 0.6, (9, 2, 2)) * np.exp(2j * np.pi * RANDOM.random((9, 2, 2)))
ROWS = [
    [f"{f / 1e6:.1f}", *(f"{part:.12f}" for wave in s.T.ravel() for part in (wave.real, wave.imag))]
    for f, s in zip(FREQUENCIES, S, strict=True)
]


def text(rows=ROWS, options="# MHz S RI R 50", between=" "):
    return "\n".join(["! 25 °C, as measured", options, *map(between.join, rows)]) + "\n"


def network(z0=50):
    return skrf.Network(frequency=skrf.Frequency.from_f(FREQUENCIES, unit="Hz"), s=S, z0=z0, name="n")


@pytest.fixture
def read(tmp_path):
    def call(content, **keywords):
        (tmp_path / "board.s2p").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_measurement(tmp_path / "board.s2p", **keywords)

    return call


def assert_same(measured, s=S):
    assert measured.frequencies == pytest.approx(FREQUENCIES)
    assert measured.s == pytest.approx(s, abs=1e-9)


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize(
    ("form", "unit", "parameter"),
    [("ri", "Hz", "S"), ("ma", "kHz", "S"), ("db", "GHz", "S"), ("ri", "MHz", "Z"), ("ma", "MHz", "Y")],
)
def test_what_scikit_rf_writes(read, form, unit, parameter, version):
    written = network()
    written.frequency.unit = unit
    measured = read(
        written.write_touchstone(return_string=True, form=form, parameter=parameter, version=version)
    )
    assert_same(measured)
    assert (measured.impedance, measured.forward_only, measured.warnings) == (50, False, ())


COMMAS = [[cell.replace(".", ",") for cell in row] for row in ROWS]
SAVED = {
    "BOM and CRLF": text().replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": text().replace("\n", "\r"),
    "UTF-16": text().encode("utf-16"),
    "Latin-1": text().encode("latin-1"),
    "upper case and tabs": text(between="\t").upper(),
    "options indented": text(options="  # MHz S RI R 50.0 "),
    "options reordered": text(options="#S RI R 50 MHz"),
    "port comment": "! Port impedance test\n" + text(),
    "remarks": "# measured on Monday\nFilter 2\n" + text().replace("\n1500", " ! centre\n\n1500"),
    "decimal commas": text(COMMAS, "# MHz S RI R 50,0"),
    "semicolons": text(COMMAS, "#;MHz;S;RI;R;50;;;", ";") + ";;;;;;;;\n",
    "CSV": text(ROWS, "#,MHz,S,RI,R,50,,,", ",") + ",,,,,,,,\n",
    "comma and space": text(between=", "),
    "quoted cells": text([[f'"{cell}"' for cell in row] for row in COMMAS], '"# MHz S RI R 50"', ","),
    "thousands": text([[f"{float(row[0]):,.0f}", *row[1:]] for row in ROWS], between="\t"),
    "German thousands": text([[f"{row[0][0]}.{row[0][1:]}", *row[1:]] for row in COMMAS], between=";"),
    "minus sign": text().replace("-", "−"),
    "full-width digits": text().replace("1", "１"),
    "title with a number": "2.4 GHz filter, board 2\n" + text(),
    "wrapped rows": text([part for row in ROWS for part in (row[:5], row[5:])]),
    "falling": text(ROWS[::-1]),
    "direct current": text([["0", *ROWS[0][1:]], *ROWS]),
    "noise data": text([*ROWS, ["1000", "2", "0.5", "30", "0.2"]]),
    "version 2, by rows": "[Version] 2.0\n[Two-Port Data Order] 12_21\n"
    + text([[*row[:3], *row[5:7], *row[3:5], *row[7:]] for row in ROWS]),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_they_are_saved(read, name):
    assert_same(read(SAVED[name]))


@pytest.mark.parametrize("form", ["ri", "ma", "db"])
@pytest.mark.parametrize("reverse", ["zeros", "copies", "absent"])
def test_an_analyser_that_measures_one_way(read, form, reverse):
    lines = network().write_touchstone(return_string=True, form=form).splitlines()
    rows = [line.split()[:5] for line in lines if line[0].isdigit()]
    rows = [row + {"zeros": ["0"] * 4, "copies": row[3:] + row[1:3], "absent": []}[reverse] for row in rows]
    measured = read(text(rows, f"# Hz S {form} R 50"))
    assert measured.forward_only
    assert_same(measured, np.stack([S[:, :, 0], S[:, ::-1, 0]], axis=2))


@pytest.mark.parametrize(
    ("options", "z0"), [("# MHz S RI R 75", 75), ("# MHz S RI\n[Reference] 30\n75\n[Network Data]", [30, 75])]
)
def test_other_references_are_renormalised(read, options, z0):
    expected = network(z0)
    expected.renormalize(50)
    measured = read(text(options=options))
    assert_same(measured, expected.s)
    assert "renormalised" in measured.warnings[0]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (text([*ROWS[:4], ROWS[3], *ROWS[4:]]), "averaged, first at 1.375 GHz"),
        (text(ROWS[5:] + ROWS[:5]), "steps back at line 7"),
        (text(options="# MHz S RI R 1"), "normalised"),
    ],
)
def test_what_is_mended_is_said(read, content, warning):
    measured = read(content)
    assert_same(measured)
    assert warning in measured.warnings[0]


def test_no_option_line_states_the_band_that_it_took(read):
    written = network()
    written.frequency.unit = "GHz"
    measured = read(re.sub("#.*", "", written.write_touchstone(return_string=True, form="ma")))
    assert_same(measured)
    assert "1 GHz to 2 GHz" in measured.warnings[0]


def test_minus_infinity_decibels_is_zero(read):
    assert read("# GHz S DB R 50\n1 -inf 0 -1 10 -1.1 10 -20 0\n2 -9 0 -2 5 -2 5 -9 3\n").s[0, 0, 0] == 0


REFUSED = {
    "no data": "",
    "line 4: 'nan' is not a number": text().replace(ROWS[1][3], "nan"),
    "line 3: 'n/a' is not a number": text(between=",").replace(ROWS[0][0], "n/a"),
    "line 3: '#value' is not a number": text().replace(ROWS[0][1], "#VALUE!"),
    "line 3: '#div/0' is not a number": text(between=",").replace(ROWS[0][0], "#DIV/0!"),
    "line 4: '#n/a' is not a number": text(between=";").replace(ROWS[1][0], "#N/A"),
    "line 4: a value is out of range": text().replace(ROWS[1][3], "inf"),
    "three-port row has 19": text(options="# MHz S RI R 50\n[Number of Ports] 3\n[Network Data]"),
    "not a plain two-port": text(options="# MHz S RI R 50\n[Mixed-Mode Order] D1,2 C1,2\n[Network Data]"),
    "line 11: the row has 7 numbers": text([*ROWS[:8], ROWS[8][:7]]),
    "line 11: the row has 5 numbers": text([*ROWS[:8], ROWS[8][:5]]),
    "line 4: the row has 8 numbers": text([ROWS[0], ROWS[1][:8], *ROWS[2:]]),
    "saved one trace twice": text([row[:3] + row[1:3] + ["0"] * 4 for row in ROWS]),
    "S21 never changes": text([row[:3] + ["0"] * 6 for row in ROWS]),
    "magnitude is negative": text(options="# MHz S MA R 50"),
    "far more power": text(options="# MHz S DB R 50"),
    "Add an option line": text(options=""),
    "'mzh' does not fit": text(options="# MZH S RI R 50"),
    "contradicts the first": text(options="# MHz S RI R 50\n# kHz S RI R 50"),
    "not a reference impedance": text(options="# MHz S RI R -50"),
    "several sweeps": text(ROWS + ROWS),
    "Number of Frequencies": "[Version] 2.0\n[Number of Frequencies] 10\n" + text(),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusals_name_the_file_and_the_cause(read, fault):
    with pytest.raises(InputError, match=rf"board\.s2p: .*{fault}"):
        read(REFUSED[fault])


@pytest.mark.parametrize("protocol", [0, 4])
def test_a_pickle_is_never_run(read, tmp_path, protocol):
    class Marker:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    with pytest.raises(InputError):
        read(pickle.dumps(Marker(), protocol))
    assert not (tmp_path / "ran").exists()


SPLINTERS = [
    *"\n\t ,;.-+e!#[]\"'|\0é−",
    "1e999",
    "nan",
    "R 0",
    "# Hz Z DB",
    "[Reference]",
    "[Matrix Format] lower\n",
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["upper case and tabs", "semicolons", "quoted cells", "noise data", "version 2, by rows"]
)
def test_a_damaged_file_gives_sound_data_or_one_clear_error(read, name):
    outcomes = set()
    for seed in range(150):
        rng, content = random.Random(seed), SAVED[name]
        for _ in range(rng.choice([1, 1, 3])):
            at = rng.randrange(min(len(content), rng.choice([60, 10**4])))
            content = content[:at] + rng.choice(SPLINTERS) + content[at + rng.choice([0, 1, 5, 120]) :]
        try:
            measured = read(content)
        except InputError as error:
            assert re.fullmatch(r".*board\.s2p[:,]? .{10,300}", str(error))
            outcomes.add("refused")
        else:
            assert np.isfinite(measured.s).all() and (np.diff(measured.frequencies, prepend=0) > 0).all()
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def many_ports(count):
    s = RANDOM.uniform(0.1, 0.3, (9, count, count)) * np.exp(2j * np.pi * RANDOM.random((9, count, count)))
    return skrf.Network(frequency=network().frequency, s=s, name="n")


@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize("writer", ["1.0", "2.0", "ours"])
def test_three_and_four_ports_are_read_as_scikit_rf_has_them(tmp_path, count, writer):
    own, path = many_ports(count), tmp_path / f"a.{'ts' if writer == '2.0' else f's{count}p'}"
    if writer == "ours":
        path.write_bytes(touchstone_bytes(own.f, own.s, 50))
    else:
        path.write_text(own.write_touchstone(return_string=True, version=writer))
    assert read_measurement(path).s == pytest.approx(own.s, abs=1e-8)
    own.renormalize(75)
    assert read_measurement(path, 75).s == pytest.approx(own.s, abs=1e-8)


def test_the_filters_two_ports_are_found_or_named(tmp_path):
    own, path = many_ports(4), tmp_path / "a.s4p"
    path.write_bytes(touchstone_bytes(own.f, own.s, 50))
    with pytest.raises(InputError, match="--measured-ports"):
        read_measurement(path).for_board(2)
    assert read_measurement(path).between([4, 2]).s[:, 1, 0] == pytest.approx(own.s[:, 1, 3], abs=1e-8)
    joined = np.outer([1, 0, 1, 0], [1, 0, 1, 0]) + np.diag([0, 1, 0, 1])
    path.write_bytes(touchstone_bytes(own.f, own.s * joined, 50))
    assert read_measurement(path).for_board(2).s == pytest.approx(own.s[:, ::2, ::2], abs=1e-8)


def test_a_version_2_row_may_break_inside_a_pair(read):
    head = "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n[Network Data]"
    assert_same(read(text([part for row in ROWS for part in (row[:4], row[4:7], row[7:])], head)))


@pytest.mark.parametrize("impedances", ["35 0 35 0", "35 -2 61.5 1.5"])
def test_hfss_port_impedances_count_as_in_scikit_rf(read, tmp_path, impedances):
    rows = [line for row in ROWS for line in (row, ["! Gamma 0 1 0 1"], ["! Port Impedance", impedances])]
    measured, theirs = read(text(rows, "! Data is not renormalized\n# MHz S RI")), skrf.Network()
    theirs.read_touchstone(str(tmp_path / "board.s2p"))
    assert theirs.z0[0, 0].real == 35
    assert_same(measured, skrf.network.renormalize_s(S, theirs.z0, 50, "traveling"))


@pytest.mark.parametrize("between", [",", ";", "\t"])
def test_a_csv_may_have_further_columns_of_impedance_or_text(tmp_path, between):
    heads = [
        "Marker",
        "Frequency (Hz)",
        "S11 real",
        "S11 imag",
        "Z real (Ohm)",
        "S21 real",
        "S21 imag",
        "Note",
    ]
    rows = [
        ["M 1", f, s[0, 0].real, s[0, 0].imag, 48.2, s[1, 0].real, s[1, 0].imag, "as built" * (k % 2)]
        for k, (f, s) in enumerate(zip(FREQUENCIES, S, strict=True))
    ]
    (tmp_path / "a.csv").write_text("\n".join(between.join(map(str, row)) for row in (heads, *rows)))
    measured = read_measurement(tmp_path / "a.csv")
    assert measured.s[:, :, 0] == pytest.approx(S[:, :, 0]) and "'z real (ohm)'" in measured.warnings[0]
