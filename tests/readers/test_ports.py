from dataclasses import replace

import pytest
from shapely import box

from stripwright.base.errors import InputError
from stripwright.layout.board.model import Note
from stripwright.layout.readers.ports import find_ports, port_at
from support.drawings import drawn

LINE = box(0, -0.5, 20, 0.5)
CROSS = drawn(LINE, box(9.5, -8, 10.5, 8))


def summary(ports):
    return [(pytest.approx(port.at * 1e3), port.facing) for port in ports]


@pytest.mark.parametrize(
    ("shapes", "expected"),
    [
        ([LINE, box(4, 0, 5, 8), box(9, 0, 11, 9), box(15, 0, 16, 8)], [(0, -1), (20, 1)]),
        ([LINE, box(4, 0, 5, 8), box(15, -8, 16, 0)], [(0, -1), (20, 1)]),
        ([box(0, 0, 9, 1), box(4, 1.2, 16, 2), box(11, 2.2, 20, 3.2)], [(0.5j, -1), (20 + 2.7j, 1)]),
        ([box(0, 0, 1, 12), box(2, 3, 3, 12), box(4, 0, 5, 12)], [(0.5, -1j), (4.5, -1j)]),
        ([box(0, 0, 9, 1), box(8, 0, 9, 9)], [(0.5j, -1), (8.5 + 9j, 1j)]),
        ([LINE, box(4, -4, 7, 4), box(13, -4, 16, 4)], [(0, -1), (20, 1)]),
        ([LINE], [(0, -1), (20, 1)]),
    ],
)
def test_feeds_are_told_from_stubs_and_resonators(shapes, expected):
    assert summary(find_ports(drawn(*shapes))) == expected


def test_a_toss_up_asks_for_the_flag():
    with pytest.raises(InputError, match=r"--port X,Y.*\(20 mm, 0 mm\)"):
        find_ports(CROSS)


def test_vias_the_outline_or_labels_settle_it():
    grounded = drawn(LINE, box(9.5, -8, 10.5, 8), vias=[(10 + 7.5j, 0.4), (10 - 7.5j, 0.4)])
    assert summary(find_ports(grounded)) == [(0, -1), (20, 1)]
    framed = replace(CROSS, outline=box(-5e-3, -8.1e-3, 25e-3, 8.1e-3))
    assert summary(find_ports(framed)) == [(10 - 8j, -1j), (10 + 8j, 1j)]
    labelled = replace(framed, notes=(Note(0j, "Port 2", 1e-3), Note(20.5e-3, "P1", 1e-3)))
    assert summary(find_ports(labelled)) == [(20, 1), (0, -1)]


def test_a_point_names_the_line_end_beside_it():
    port = port_at(CROSS, 10.2e-3 + 7.9e-3j)
    assert (port.at, port.width, port.facing) == pytest.approx((10e-3 + 8e-3j, 1e-3, 1j))
    with pytest.raises(InputError, match=r"--port \(4 mm, 0 mm\) is not at.*Lines end at \(0 mm, 0 mm\)"):
        port_at(CROSS, 4e-3)


def test_slanted_feeds_are_refused():
    with pytest.raises(InputError, match="turn the artwork"):
        find_ports(drawn(LINE, degrees=30))
