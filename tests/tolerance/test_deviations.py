from dataclasses import replace

import numpy as np
import pytest
import shapely

from stripwright.layout.board.model import Chip, Port, Via
from stripwright.layout.parts.assembly import assemble
from stripwright.layout.parts.joints import find_joints
from stripwright.layout.parts.model import Strip
from stripwright.sim.tolerance.deviations import ChipTolerance, deviated, variables_of, widened
from stripwright.substrates.model import Fab
from support.designs import EXAMPLES, example_design


def parts_of(name):
    design = example_design(name)
    return design.layout.parts(design.dimensions), design.board.substrate


def from_first_port(board):
    at = board.ports[0].at
    return shapely.transform(shapely.MultiPolygon(board.artwork.copper), lambda xy: xy - (at.real, at.imag))


# A fan's sides move along its base, and so by a little less. The others have ports and steps in other places.
BY_AREA = ("cascade", "radial-stub", "bias-tee", "open-loop", "slanted", "rat-race")


@pytest.mark.parametrize("name", BY_AREA)
def test_widened_parts_gain_the_area_of_the_offset_polygons(name):
    parts, laminate = parts_of(name)
    drawn, wider = (from_first_port(assemble(each, laminate, 50)) for each in (parts, widened(parts, 25e-6)))
    assert wider.area - drawn.area == pytest.approx(drawn.length * 12.5e-6, rel=0.12)


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in BY_AREA])
@pytest.mark.parametrize("amount", [25e-6, -25e-6])
def test_widened_parts_are_the_offset_polygons(name, amount):
    parts, laminate = parts_of(name)
    drawn, wider = (from_first_port(assemble(each, laminate, 50)) for each in (parts, widened(parts, amount)))
    offset = drawn.buffer(amount / 2, join_style="mitre")
    # Ports, lands, the throats of mitres, and steps within a tee stay.
    joints = find_joints([part for part in parts if isinstance(part, Strip)])
    held = [(each.at, max(arm.width for arm in each.arms)) for each in joints if each.kind in ("bend", "tee")]
    held += [(part.at, max(part.width, 3e-3)) for part in parts if isinstance(part, Port | Chip)]
    held += [(part.at, part.length + part.pad_length) for part in parts if isinstance(part, Chip)]
    origin = next(part.at for part in parts if isinstance(part, Port))
    spared = [shapely.Point((at - origin).real, (at - origin).imag).buffer(0.75 * size) for at, size in held]
    assert (wider.symmetric_difference(offset) - shapely.union_all(spared)).buffer(-0.5e-6).is_empty


def test_each_variable_moves_its_own_quantity_by_its_tolerance():
    parts, laminate = parts_of("comb")
    variables = variables_of(parts, laminate, Fab(), ChipTolerance(0.05e-12, 0))
    moved, changed = deviated(parts, laminate, variables, np.array([v.cause != "etch" for v in variables]))
    assert changed.er - laminate.er == pytest.approx(laminate.er_tolerance)
    assert changed.height - laminate.height == pytest.approx(laminate.height_tolerance)
    assert changed.copper - laminate.copper == pytest.approx(laminate.copper_tolerance)
    pairs = list(zip(parts, moved, strict=True))
    assert {round(abs(b.at - a.at) * 1e6) for a, b in pairs if isinstance(a, Via)} == {50}
    assert {round((b.farad - a.farad) * 1e15) for a, b in pairs if isinstance(a, Chip)} == {50}


def test_what_has_no_tolerance_does_not_vary():
    parts, laminate = parts_of("interdigital")
    exact = replace(laminate, height_tolerance=0, copper=0)
    variables = variables_of(parts, exact, Fab(via_tolerance=0), ChipTolerance())
    assert [each.cause for each in variables] == ["er", "etch"]
