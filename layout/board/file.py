"""A board as JSON, in millimetres: a file of its own, or the `board` of a design file."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from stripwright.base.errors import InputError
from stripwright.base.json_file import read_json
from stripwright.layout.board.chip_file import chip_from_json, chip_keys, chip_to_json
from stripwright.layout.board.entry import LARGEST_MM, MM, Entry, in_mm, short, shown
from stripwright.layout.board.model import Artwork, Board, Note, PartKind, Port, Via
from stripwright.layout.board.polygons import islands, slit_ring
from stripwright.substrates.finishes import BARE, FINISHES
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import Enclosure, Layer
from stripwright.substrates.stack_keys import check_stack

NO_BOARD = "describes bars in a box, which have no board or substrate. Give a microstrip design."

_FACINGS = {"+x": 1 + 0j, "-x": -1 + 0j, "+y": 1j, "-y": complex(0, -1)}
# Optional substrate keys: the field of Substrate, and the key's unit in SI.
_SUBSTRATE_EXTRAS = {
    "roughness_mm": ("roughness", MM),
    "conductivity": ("conductivity", 1.0),
    "er_tolerance": ("er_tolerance", 1.0),
    "h_tolerance_mm": ("height_tolerance", MM),
    "t_tolerance_mm": ("copper_tolerance", MM),
    "mask_tolerance_mm": ("mask_tolerance", MM),
    "etch_mm": ("etch", MM),
}
_BOARD_KEYS = "substrate polygons ports vias impedance lid_mm walls_mm keep_out_mm outline notes"
_PARTS: dict[str, PartKind] = {"capacitors": "capacitor", "inductors": "inductor", "resistors": "resistor"}
_LAYER_KEYS = "er h_mm tand er_in_plane"
_SUBSTRATE_KEYS = " ".join([_LAYER_KEYS, "t_mm above below mask finish er_at_hz", *_SUBSTRATE_EXTRAS])
_EXTRA_RANGES = {"conductivity": (1.0, 1e30), "etch": (-0.5, 0.5)}


def board_to_json(board: Board, frequency: float) -> dict[str, Any]:
    """`er` and `tand` are those at `frequency`. A polygon's holes are joined to its edge by slits."""
    artwork = board.artwork
    facings = {direction: name for name, direction in _FACINGS.items()}
    data: dict[str, Any] = {
        "substrate": _substrate_json(board.substrate, frequency),
        "polygons": [_ring_json(polygon) for polygon in artwork.copper],
        "ports": [
            {**_xy(port.at), "width": in_mm(port.width), "facing": facings[port.facing]}
            for port in board.ports
        ],
        "vias": [{**_xy(via.at), "drill": in_mm(via.drill)} for via in artwork.vias],
        **{
            key: own
            for key, kind in _PARTS.items()
            if (own := [chip_to_json(part) for part in board.chips if part.kind == kind])
            or kind == "capacitor"
        },
        "impedance": float(board.impedance),
    }
    if board.substrate.enclosure:
        data["lid_mm"] = in_mm(board.substrate.enclosure.lid)
    if board.clearance is not None:
        data["keep_out_mm"] = in_mm(board.clearance)
    if board.walls:
        data["walls_mm"] = list(map(in_mm, board.walls))
    if artwork.outline is not None:
        data["outline"] = _ring_json(artwork.outline)
    if artwork.notes:
        data["notes"] = [{**_xy(n.at), "text": n.text, "height": in_mm(n.height)} for n in artwork.notes]
    return data


def as_stored(board: Board) -> Board:
    """Its copper as a file gives it back, so that both are written with the same bytes."""
    own = board_from_json(board_to_json(board, 1e9))
    return replace(board, artwork=own.artwork, ports=own.ports, chips=own.chips)


def _xy(point: complex) -> dict[str, float]:
    return {"x": in_mm(point.real), "y": in_mm(point.imag)}


def _ring_json(polygon: shapely.Polygon) -> list[list[float]]:
    return (slit_ring(polygon) / 1e6).tolist()


def _layer_json(layer: Layer) -> dict[str, Any]:
    data = {"er": short(layer.er), "h_mm": in_mm(layer.height), "tand": short(layer.loss_tangent)}
    return data | ({"er_in_plane": short(layer.er * layer.anisotropy)} if layer.anisotropy != 1 else {})


def _substrate_json(substrate: Substrate, frequency: float) -> dict[str, Any]:
    held = substrate.at(frequency)
    data = _layer_json(held.sheet) | {"t_mm": in_mm(held.copper), "name": held.name}
    data |= {
        key: list(map(_layer_json, side))
        for key, side in (("above", held.above), ("below", held.below))
        if side
    }
    if held.mask:
        data["mask"] = _layer_json(held.mask)
    if held.finish != BARE:
        data["finish"] = held.finish
    if substrate.er_at is not None:
        data["er_at_hz"] = float(frequency)
    for key, (field, unit) in _SUBSTRATE_EXTRAS.items():
        if getattr(held, field) != getattr(Substrate, field):
            data[key] = short(getattr(held, field) / unit)
    return data


def read_board(path: Path) -> Board:
    """The board of a board file, or of a design file."""
    data = read_json(path, "Give a design or board file.")
    if isinstance(data, dict) and data.get("medium") == "bars":
        raise InputError(f"{path} {NO_BOARD}")
    try:
        return board_from_json(data.get("board", data) if isinstance(data, dict) else data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def board_from_json(data: object) -> Board:
    """Polygons that touch or overlap are merged."""
    board = Entry(data, "board").only(" ".join([_BOARD_KEYS, *_PARTS]))
    enclosure, corner = _enclosure(board)
    substrate = _substrate(Entry(board.get("substrate"), "substrate").only(_SUBSTRATE_KEYS)).within(enclosure)
    check_stack(substrate, lambda key, text: InputError(f"`{'lid_mm' if key == 'lid' else key}`: {text}"))
    copper = islands(_polygon(ring, f"polygons[{k}]") for k, ring in enumerate(board.items("polygons")))
    if not copper:
        raise InputError("`polygons` is missing or empty. A board needs copper: a list of rings of [x, y].")
    outline = _polygon(board.get("outline"), "outline") if "outline" in board.values else None
    if not isinstance(outline, shapely.Polygon | None):
        raise InputError("`outline` crosses itself. Give one simple ring.")
    artwork = Artwork(
        copper,
        tuple(Via(via.point(), via.length("drill")) for via in board.entries("vias", "x y drill")),
        outline,
        tuple(
            Note(note.point(), note.text("text"), note.length("height"))
            for note in board.entries("notes", "x y text height")
        ),
    )
    ports = tuple(
        Port(port.point(), port.length("width"), _FACINGS[port.choice("facing", *_FACINGS)])
        for port in board.entries("ports", "x y width facing")
    )
    chips = tuple(
        chip_from_json(entry, kind)
        for key, kind in _PARTS.items()
        for entry in board.entries(key, chip_keys(kind))
    )
    impedance = board.number("impedance", 1e-3, 1e6, default=50.0)
    clearance = board.number("keep_out_mm", 0, LARGEST_MM) * MM if "keep_out_mm" in board.values else None
    return Board(artwork, substrate, ports, chips, impedance, corner, clearance)


def _enclosure(board: Entry) -> tuple[Enclosure | None, complex]:
    """And the lower left corner of its walls."""
    if board.values.get("walls_mm") is None:
        return (None if board.values.get("lid_mm") is None else Enclosure(board.length("lid_mm"))), 0j
    given = board.items("walls_mm")
    if len(given) != 4 or not all(isinstance(at, int | float) and abs(at) <= LARGEST_MM for at in given):
        raise board.wrong("walls_mm", "four numbers: x0, y0, x1 and y1")
    low, high = np.reshape(np.array(given, float), (2, 2))
    if (high - low).min() < 0.1:
        raise board.wrong("walls_mm", "x0, y0, x1 and y1, with the lower left corner first")
    return Enclosure(board.length("lid_mm"), *((high - low).round(6) * MM).tolist()), complex(*low * MM)


def _layer(entry: Entry) -> Layer:
    er = entry.number("er", 1, 1000)
    loss_tangent, flat = entry.number("tand", 0, 1, default=0.0), entry.number("er_in_plane", 1, 1000, er)
    return Layer(er, entry.length("h_mm"), loss_tangent, flat / er)


def _substrate(entry: Entry) -> Substrate:
    extras: dict[str, Any] = {
        field: entry.number(key, *_EXTRA_RANGES.get(field, (0.0, 1e30))) * unit
        for key, (field, unit) in _SUBSTRATE_EXTRAS.items()
        if key in entry.values
    }
    sheet = _layer(entry)
    layers = (entry, *entry.entries("above", _LAYER_KEYS), *entry.entries("below", _LAYER_KEYS))
    is_stated = all("tand" in each.values or each.values.get("er") == 1 for each in layers)
    return Substrate(
        er=sheet.er,
        height=sheet.height,
        copper=entry.number("t_mm", 0, 10, default=0.0) * MM,
        loss_tangent=sheet.loss_tangent,
        anisotropy=sheet.anisotropy,
        above=tuple(map(_layer, entry.entries("above", _LAYER_KEYS))),
        below=tuple(map(_layer, entry.entries("below", _LAYER_KEYS))),
        mask=_layer(Entry(entry.get("mask"), "mask").only(_LAYER_KEYS)) if entry.values.get("mask") else None,
        finish=entry.choice("finish", *FINISHES) if "finish" in entry.values else BARE,
        er_at=entry.number("er_at_hz", 1, 1e13) if "er_at_hz" in entry.values else None,
        name=entry.text("name", "custom"),
        assumed=frozenset(() if is_stated else ["loss_tangent"]),
        **extras,
    )


def _polygon(ring: object, place: str) -> shapely.Geometry:
    try:
        points = np.array(ring, dtype=float)
    except (TypeError, ValueError, OverflowError):
        points = np.array(math.nan)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 3 or not np.all(abs(points) <= LARGEST_MM):
        raise InputError(
            f"`{place}` must be three or more [x, y] points, in millimetres up to {LARGEST_MM:g}, "
            f"not {shown(ring)}."
        )
    drawn = shapely.Polygon(points * MM)
    shape = shapely.make_valid(drawn, method="structure", keep_collapsed=False)  # closes the slits
    if shape.is_empty:
        raise InputError(f"`{place}` encloses no area. Remove it, or correct its points.")
    if not math.isclose(shape.area, drawn.area, rel_tol=1e-6):
        raise InputError(f"`{place}` crosses itself. List its points in order round its edge.")
    return shape
