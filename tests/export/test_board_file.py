"""A board to JSON and back."""

import json
from dataclasses import replace

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from stripwright.base.errors import InputError
from stripwright.layout.board.file import board_from_json, board_to_json, read_board
from stripwright.layout.board.polygons import islands, slit_ring
from support.reading import assert_same_shape, copper_of, filled
from support.sample_boards import SAMPLES, STEPPED

BARE = {
    "substrate": {"er": 3.66, "h_mm": 0.508},
    "polygons": [[[0, 0], [5, 0], [5, 1], [0, 1]], [[5, 0], [9, 0], [9, 1], [5, 1], [5, 0]]],
    "ports": [{"x": 0, "y": 0.5, "width": 1, "facing": "-x"}],
}


@pytest.mark.parametrize("name", SAMPLES)
def test_round_trip(tmp_path, name):
    board, _ = SAMPLES[name]
    data = board_to_json(board, 1e9)
    (tmp_path / "design.json").write_text(json.dumps({"format": 1, "board": data}))
    read = read_board(tmp_path / "design.json")
    assert_same_shape(copper_of(read), copper_of(board), 1e-9)
    assert {**board_to_json(read, 1e9), "polygons": 0} == {**data, "polygons": 0}
    assert [part.farad for part in read.chips] == pytest.approx([p.farad for p in board.chips], abs=0)


def test_substrate_is_given_at_the_frequency_and_still_disperses():
    substrate = replace(STEPPED.substrate, roughness=2e-6, er_tolerance=0.2)
    data = board_to_json(replace(STEPPED, substrate=substrate), 10e9)
    assert data["substrate"]["er"] == pytest.approx(substrate.at(10e9).er) and data["substrate"]["er"] < 4.4
    read = board_from_json(data).substrate
    assert (read.at(1e9).er, read.roughness, read.er_tolerance) == pytest.approx((4.5, 2e-6, 0.2))


def test_bare_board_is_merged():
    board = board_from_json(BARE)
    assert [island.bounds for island in board.artwork.copper] == [pytest.approx((0, 0, 9e-3, 1e-3))]
    assert (board.impedance, board.ports[0].facing, board.artwork.outline) == (50, -1, None)


@given(st.lists(st.tuples(st.integers(1, 18), st.integers(1, 18), st.booleans()), max_size=25))
def test_slits_keep_every_hole(cells):
    cuts = [
        shapely.Point(x, y).buffer(0.7, quad_segs=1) if diamond else shapely.box(x, y, x + 1, y + 1)
        for x, y, diamond in cells
    ]
    plate = shapely.Polygon([(0, 0), (20, 0), (20, 20), (-3, 20)]).difference(
        shapely.union_all(cuts) or shapely.Polygon()
    )
    for island in islands([shapely.transform(plate, lambda xy: xy * 1e-3)]):
        assert_same_shape(filled(slit_ring(island), 1e-9), island, 2e-9)
        read = board_from_json({**BARE, "polygons": [(slit_ring(island) / 1e6).tolist()]})
        assert_same_shape(copper_of(read), island, 2e-9)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"substrate": {"er": 3}}, "`substrate` has no `h_mm`"),
        ({"substrate": {"er": float("nan"), "h_mm": 1}}, "`substrate.er` must be a number"),
        ({"substrate": "fr4"}, "`substrate` must be an object"),
        ({"polygons": []}, "needs copper"),
        ({"polygons": 3}, "must be a list"),
        ({"polygons": [[[0, 0], [1, 1], [2]]]}, r"`polygons\[0\]` must be three or more"),
        ({"polygons": [[[0, 0], [1, 1], [2, 2]]]}, "no area"),
        ({"polygons": [[[0, 0], [1, 1], [1, 0], [0, 1]]]}, "crosses itself"),
        ({"ports": [{"x": 0, "y": 0, "width": 1, "facing": "west"}]}, r"`ports\[0\].facing` must be one of"),
        ({"vias": [{"x": 0, "y": 0, "drill": -1}]}, r"`vias\[0\].drill`"),
        ({"capacitors": [{"x": 0, "y": True}]}, r"`capacitors\[0\].y`"),
    ],
)
def test_wrong_board_is_named(change, words):
    with pytest.raises(InputError, match=words):
        board_from_json(BARE | change)


@pytest.mark.parametrize(
    "content", [b"", b"name: wifi", b"\xff\xfe\xfd", b"[" * 10**5, b"[]", b'{"board": null}'], ids=len
)
def test_wrong_file_is_named(tmp_path, content):
    (tmp_path / "wrong.json").write_bytes(content)
    with pytest.raises(InputError, match=r"wrong\.json"):
        read_board(tmp_path / "wrong.json")
