"""The families of parts against their makers' figures, and a folder of makers' own files."""

import numpy as np
import pytest

import stripwright
from stripwright.base.errors import InputError
from stripwright.layout.board.impedance import impedances
from stripwright.layout.stock.catalogue import PACKAGES, chip_family, wound_families
from stripwright.layout.stock.makers import tolerance_in
from stripwright.spec.reader import read_job
from stripwright.substrates.library import without_files
from support.makers import makers_files

LOWPASS = {"response": "lowpass", "passband": "433 MHz", "return_loss": "12 dB", "order": 3}
LOWPASS |= {"topology": "lumped", "substrate": "jlc7628"}


def q_of(chip, frequency):
    [[ohms]] = impedances([chip], np.array([frequency]))
    return abs(ohms.imag) / ohms.real


# Coilcraft's typical figures for 0603CS.
@pytest.mark.parametrize(("nh", "mhz", "q"), [(10, 900, 66), (10, 1700, 83), (33, 900, 67), (100, 900, 49)])
def test_a_chip_coil_has_its_makers_q(nh, mhz, q):
    assert q_of(chip_family("inductor", "0603").part(nh * 1e-9), mhz * 1e6) == pytest.approx(q, rel=0.25)


def test_a_toroid_has_its_makers_q():
    """Micrometals' curves for T50-6 peak at about 235."""
    assert q_of(wound_families(1.6e-3)["T50-6"].part(2e-6), 10e6) == pytest.approx(235, rel=0.25)


@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("kind", ["capacitor", "inductor"])
def test_larger_values_resonate_lower(kind, package):
    family = chip_family(kind, package)
    products = [
        own.henry * (own.farad if kind == "capacitor" else own.shunt_farad)
        for own in map(family.part, family.values)
    ]
    assert products == sorted(products) and len(products) > 20


def test_a_library_replaces_the_families_and_gives_part_numbers(tmp_path):
    folder = makers_files(tmp_path / "my parts")
    design = stripwright.build(LOWPASS | {"parts": {"library": str(folder)}}, tune="circuit")
    assert design.met and "bead.s2p" in " ".join(design.notes)
    for chip in design.board.chips:
        size = chip.value * (1e12 if chip.kind == "capacitor" else 1e9)
        assert (chip.sold.number, chip.package) == (
            f"ACME0402{'CL'[chip.kind == 'inductor']}{size:.3g}",
            "0402",
        )
        assert chip.ohm == pytest.approx(0.2 if chip.kind == "capacitor" else 0.05 * size, rel=0.02)
    design.write(tmp_path / "out", ["json", "assembly"])
    assert design.board.chips[0].sold.number in (tmp_path / "out/lowpass-bom.csv").read_text()
    folder.rename(tmp_path / "gone")
    assert stripwright.read_design(tmp_path / "out/lowpass.json").board.chips == design.board.chips


def test_the_form_of_a_makers_file_changes_nothing(tmp_path):
    folders = makers_files(tmp_path / "a"), makers_files(tmp_path / "b", "db", "mhz")
    one, other = (read_job(LOWPASS | {"parts": {"library": str(own)}}).form.stock.library for own in folders)
    assert [own.value for own in one] == [own.value for own in other]


def test_a_library_that_gives_no_part_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"holds 0 \.s2p files"):
        read_job(LOWPASS | {"parts": {"library": str(tmp_path)}})
    with pytest.raises(InputError, match="it is of 0402"):
        read_job(LOWPASS | {"parts": {"library": str(makers_files(tmp_path / "a")), "package": "0805"}})
    with without_files(), pytest.raises(InputError, match="cannot be read from here"):
        read_job(LOWPASS | {"parts": {"library": str(tmp_path / "a")}})


@pytest.mark.parametrize(
    ("number", "kind", "value", "share"),
    [
        ("LQG15HH12NJ02", "inductor", 12e-9, 0.05),
        ("LQW15ANR10G00D", "inductor", 100e-9, 0.02),
        ("LQP15MN2N0B02", "inductor", 2e-9, 0.05),
        ("GJM1555C1H100FB01", "capacitor", 10e-12, 0.01),
        ("GRM1555C1H1R0CA01D", "capacitor", 1e-12, 0.25),
        ("04CS12N", "inductor", 12e-9, 0.05),
    ],
)
def test_a_makers_part_has_the_tolerance_of_its_number(number, kind, value, share):
    assert tolerance_in(number, kind, value) == pytest.approx(share)
