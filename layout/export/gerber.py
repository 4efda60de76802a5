"""The coupon as one zip for a board house: Gerber X2, Excellon, a job file, the note and the parts."""

import io
import re
import zipfile
from collections.abc import Iterable

import gdstk
import gerber_writer
import shapely

from stripwright.base.files import safe_stem
from stripwright.layout.board.model import GRID, Note, Via
from stripwright.layout.board.polygons import slit_ring
from stripwright.layout.export.fabrication_note import fabrication_note
from stripwright.layout.export.gerber_job import job_text
from stripwright.layout.export.parts_lists import coupon_parts
from stripwright.layout.export.text import ascii_text
from stripwright.layout.mounting.coupon import Coupon

_GLYPH_HEIGHT = 0.69  # of a capital in gdstk's font, at size 1


def gerber_zip(coupon: Coupon) -> bytes:
    """Names follow KiCad's, with the Protel endings that board houses sort by."""
    layers = _layers(coupon)
    members = {ending: layer.text() for ending, layer in layers.items()}
    members["PTH.drl"] = _excellon(
        [*coupon.board.artwork.vias, *coupon.stitches, *coupon.risers], coupon.layers
    )
    members["fabrication.txt"] = fabrication_note(coupon)
    if coupon.board.chips:
        members["parts.csv"] = coupon_parts(coupon)
    stem = safe_stem(ascii_text(coupon.name))  # upload forms often refuse other letters
    members["job.gbrjob"] = job_text(
        coupon, {f"{stem}-{ending}": layer.function for ending, layer in layers.items()}
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for ending, text in members.items():
            member = zipfile.ZipInfo(f"{stem}-{ending}", date_time=(2000, 1, 1, 0, 0, 0))
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _mm(point: complex) -> tuple[float, float]:
    # gerber_writer truncates to nanometres, so aim a little beyond the nearest one.
    x, y = (round(value / GRID) for value in (point.real, point.imag))
    return (x + (0.25 if x >= 0 else -0.25)) / 1e6, (y + (0.25 if y >= 0 else -0.25)) / 1e6


def _size(length: float) -> float:
    return round(length * 1e3, 6)


def _path(points: Iterable[complex]) -> gerber_writer.Path:
    path = gerber_writer.Path()
    first, *rest = map(_mm, points)
    path.moveto(first)
    for point in rest:
        path.lineto(point)
    return path


def _closed(polygon: shapely.Polygon) -> list[complex]:
    ring = (slit_ring(polygon) @ (GRID, 1j * GRID)).tolist()
    return [*ring, ring[0]]


class _Layer:
    """One Gerber file, drawn in metres."""

    def __init__(self, function: str, negative: bool = False) -> None:
        self.function = function
        self._data = gerber_writer.DataLayer(function, negative)

    def regions(self, polygons: Iterable[shapely.Polygon], function: str = "") -> None:
        for polygon in polygons:
            self._data.add_region(_path(_closed(polygon)), function)

    def rectangles(self, areas: Iterable[shapely.Polygon], function: str = "") -> None:
        for left, bottom, right, top in (area.bounds for area in areas):
            master = gerber_writer.Rectangle(_size(right - left), _size(top - bottom), function)
            self._data.add_pad(master, _mm(complex(left + right, bottom + top) / 2))

    def via_pads(self, pads: Iterable[tuple[Via, float]]) -> None:
        for via, diameter in pads:
            self._data.add_pad(gerber_writer.Circle(_size(diameter), "ViaPad"), _mm(via.at))

    def line(self, points: Iterable[complex], width: float, function: str) -> None:
        self._data.add_traces_path(_path(points), _size(width), function)

    def lettering(self, note: Note) -> None:
        for glyph in gdstk.text(ascii_text(note.text), note.height / _GLYPH_HEIGHT, complex(note.at)):
            ring = [complex(x, y - note.height / 4) for x, y in glyph.points]
            self._data.add_region(_path([*ring, ring[0]]), "")

    def text(self) -> str:
        """gerber_writer puts attributes in comments and stamps the time; this makes plain, repeatable X2."""
        text = self._data.dumps_gerber()
        text = re.sub(r"G04 (Created with|#@! TAShape|#@! TF\.GenerationSoftware).*\n", "", text)
        text = re.sub(r"TF\.CreationDate.*\*", "TF.SameCoordinates,Original*", text)
        text = re.sub(r"G04 #@! (.*)", r"%\1%", text)
        if "%ADD" not in text:  # with no aperture, gerbv takes a file for RS-274D
            text = text.replace("G75*", "G75*\n%ADD10C,0.1*%")
        return text + "\n"


def _layers(coupon: Coupon) -> dict[str, _Layer]:
    footprint, launches = coupon.footprint, coupon.launches
    vias = [*footprint.via_pads, *((via, coupon.fab.via_pad) for via in (*coupon.stitches, *coupon.risers))]
    top_lands = [land for launch in launches for land in (launch.signal, *launch.grounds)]
    bottom_lands = [land for launch in launches for land in coupon.lands_under(launch)]

    layers = {}
    for number, grounds in enumerate(coupon.grounds, 1):
        ending, side, lands = {
            1: ("F_Cu.gtl", "Top", top_lands),
            coupon.layers: ("B_Cu.gbl", "Bot", bottom_lands),
        }.get(number, (f"In{number - 1}_Cu.g{number}", "Inr", []))
        layers[ending] = layer = _Layer(f"Copper,L{number},{side}")
        if number == coupon.buildup.filter_at + 1:
            layer.regions(coupon.board.artwork.copper, "EtchedComponent")
            layer.rectangles(
                (pad.shape for pad in footprint.pads), "SMDPad,CuDef" if number == 1 else "OtherPad,Port"
            )
            for track in coupon.tracks:
                layer.line(track.points, track.width, "Conductor")
        layer.regions(grounds, "Conductor")
        layer.rectangles(lands, "ConnectorPad")
        layer.via_pads(vias)

    layers["F_Mask.gts"] = _Layer("Soldermask,Top", negative=True)
    openings = [*footprint.openings, *coupon.openings, *top_lands]
    layers["F_Mask.gts"].rectangles(area for area in openings if area.equals(area.envelope))
    layers["F_Mask.gts"].regions(area for area in openings if not area.equals(area.envelope))
    layers["B_Mask.gbs"] = _Layer("Soldermask,Bot", negative=True)
    layers["B_Mask.gbs"].rectangles([*footprint.under_openings, *bottom_lands])
    if footprint.lands:
        layers["F_Paste.gtp"] = _Layer("Paste,Top")
        layers["F_Paste.gtp"].rectangles(footprint.lands)
    layers["F_Silkscreen.gto"] = _Layer("Legend,Top")
    for label in coupon.labels:
        layers["F_Silkscreen.gto"].lettering(label)
    layers["Edge_Cuts.gm1"] = _Layer("Profile,NP")
    layers["Edge_Cuts.gm1"].line(_closed(coupon.outline), 0.05e-3, "Profile")
    return layers


def _excellon(vias: list[Via], layers: int) -> str:
    """Every number has its point, which leaves a reader nothing to guess."""
    tools: dict[str, list[complex]] = {}
    for via in sorted(vias, key=lambda via: via.drill):
        tools.setdefault(f"{via.drill * 1e3:.4f}", []).append(via.at * 1e3)
    lines = ["M48", f"; #@! TF.FileFunction,Plated,1,{layers},PTH", "FMAT,2", "METRIC"]
    for number, diameter in enumerate(tools, 1):
        lines += ["; #@! TA.AperFunction,Plated,PTH,ViaDrill", f"T{number}C{diameter}"]
    lines += ["%", "G90", "G05"]
    for number, holes in enumerate(tools.values(), 1):
        lines += [f"T{number}", *(f"X{hole.real:.4f}Y{hole.imag:.4f}" for hole in holes)]
    return "\n".join([*lines, "M30", ""])
