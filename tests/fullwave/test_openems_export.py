"""The model's form, and the script's arithmetic. benchmarks/fullwave_openems.py runs openEMS itself."""

import json
import runpy
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from stripwright.base.errors import InputError
from stripwright.layout.export.openems import openems_files
from stripwright.layout.export.openems_via import post_rows
from support.fullwave_boards import MM, board, comb, hairpin, line

CELL = 0.1 * MM


def model(design, port=1):
    return ElementTree.fromstring(openems_files(design, 2e9, 4e9, "a", CELL)[f"a-openems-{port}.xml"])


def lines(root, axis):
    return np.array(root.find(f".//{axis}Lines").text.split(","), float)


def corners(element):
    return np.array([[float(element.find(f".//{end}").get(axis)) for axis in "XYZ"] for end in ("P1", "P2")])


def write_script(folder):
    for name, content in openems_files(line(), 2e9, 4e9, "a").items():
        (folder / name).write_bytes(content)
    return folder / "a-openems.py"


def test_the_model_has_the_boards_copper_with_its_holes():
    ring = shapely.Point(0, 0).buffer(5) - shapely.Point(0, 0).buffer(4)
    for design in hairpin(), board([ring, (-9, -1, -5.5, 1), (5.5, -1, 9, 1)], [(-9, 2, -1), (9, 2, 1)]):
        shapes = [
            shapely.Polygon([(float(v.get("X1")), float(v.get("X2"))) for v in polygon]).buffer(0)
            for polygon in model(design).iter("Polygon")
        ]
        difference = shapely.union_all(shapes) ^ shapely.union_all(design.artwork.copper)
        assert difference.buffer(-0.02 * CELL).is_empty


def test_vias_and_capacitors_are_in_their_places():
    design = comb()
    root = model(design)
    rows = np.array([corners(box) for box in root.find(".//Metal[@Name='copper']").iter("Box")])
    assert rows[:, :, 2] == pytest.approx(np.tile([0, design.substrate.height], (len(rows), 1)))
    for via in design.artwork.vias:
        points = rows[..., 0] + 1j * rows[..., 1]
        own = points[np.abs(points.mean(axis=1) - via.at) < via.drill]
        assert abs(own.mean() - via.at) < CELL / 4
        assert np.abs(own - via.at).max() == pytest.approx(via.drill / 2, abs=CELL)
    omega = 2 * np.pi * 3e9
    for chip, element in zip(design.chips, root.iter("LumpedElement"), strict=True):
        assert element.get("Direction") == "1"
        assert corners(element).mean(axis=0)[:2] == pytest.approx([chip.at.real, chip.at.imag], abs=CELL)
        reactance = omega * chip.henry - 1 / (omega * chip.farad)
        assert -1 / (omega * float(element.get("C"))) == pytest.approx(reactance)


def test_the_grid_is_graded_and_has_a_line_in_the_copper():
    root = model(comb())
    for axis in "XYZ":
        steps = np.diff(lines(root, axis))
        assert steps.min() > 0.3 * CELL
        assert np.abs(np.diff(np.log(steps))).max() < np.log(2.5)
    assert np.abs(lines(root, "Z") - 0.508 * MM).min() < 1e-12


def test_each_model_drives_its_own_port_from_an_absorbing_wall():
    first, second = (model(line(), port) for port in (1, 2))
    assert corners(first.find(".//Properties/Excitation"))[0, 0] < 0
    assert corners(second.find(".//Properties/Excitation"))[0, 0] > 20 * MM
    walls = first.find(".//BoundaryCond").attrib
    assert (walls["xmin"], walls["xmax"], walls["zmin"]) == ("PML_8", "PML_8", "PEC")


def test_the_script_moves_waves_from_the_probes_to_the_ports(tmp_path):
    script = write_script(tmp_path)
    settings = json.loads(script.with_suffix(".json").read_text())
    port, time = settings["ports"][0], np.arange(4000) * 2e-12
    port["nepers"] = 0
    delay = port["radians"][10] / (2 * np.pi * 3e9)

    def pulse(at):
        return np.exp(-(((time - 2e-9 - at) / 1e-10) ** 2))

    # A short circuit in the port's plane.
    volts, amps = pulse(0) - pulse(2 * delay), (pulse(0) + pulse(2 * delay)) / port["ohms"]
    for name, values in {"v": volts, "ia": amps, "ib": amps}.items():
        for number in "12":
            np.savetxt(tmp_path / f"{name[0]}{number}{name[1:]}", np.column_stack([time, values]))
    incoming, outgoing = runpy.run_path(script)["waves"](tmp_path, settings, np.linspace(2e9, 4e9, 21))
    assert outgoing[10, 0] / incoming[10, 0] == pytest.approx(-1, abs=1e-6)


def test_the_script_says_when_openems_is_missing(tmp_path):
    command = [sys.executable, write_script(tmp_path)]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "not on the PATH" in done.stderr


@pytest.mark.parametrize(
    ("design", "message"),
    [(replace(line(), ports=line().ports[:1]), "two ports"), (comb(100e-12), "own resonance")],
)
def test_what_the_model_cannot_hold_is_refused(design, message):
    with pytest.raises(InputError, match=message):
        model(design)


def test_a_post_has_the_radius_that_lattice_theory_gives():
    """By the square lattice's Green's function, a node acts as a wire of 0.1985 cells in radius, and a cross
    of five as one e^(π/2) times that. A plain barrel of that radius would hold only the middle node.
    """
    lines = np.arange(-30.0, 31)
    assert post_rows(lines, lines, 0j, 2 * 0.1985) == [(0, 0, 0)]
    assert post_rows(lines, lines, 0j, 2 * 0.1985 * np.exp(np.pi / 2)) == [(-1, 0, 0), (0, -1, 1), (1, 0, 0)]
