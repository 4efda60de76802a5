"""A board from its Gerber and drill files. Each file is read, listed as left out, or refused."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import shapely

from stripwright.base.errors import InputError
from stripwright.base.spelling import quoted
from stripwright.layout.board.chip_file import chip_in
from stripwright.layout.board.chips import PACKAGES
from stripwright.layout.board.polygons import xy
from stripwright.layout.readers.pcb import shapes
from stripwright.layout.readers.pcb.drills import Drilling, holes_of
from stripwright.layout.readers.pcb.excellon import is_excellon
from stripwright.layout.readers.pcb.gerber_image import Image, is_gerber
from stripwright.layout.readers.pcb.gerber_names import (
    BOTTOM,
    DRAWING,
    IGNORED,
    TOP,
    USES,
    Use,
    drill_use,
    said_use,
    uses_of,
)
from stripwright.layout.readers.pcb.marks import Mark, ground_points, painted, reaching
from stripwright.layout.readers.pcb.model import (
    Choice,
    Component,
    Hole,
    Omission,
    Pad,
    Pcb,
    Stackup,
    TwoPadPart,
    holes_within,
)
from stripwright.layout.readers.pcb.parts import chip_on
from stripwright.layout.readers.pcb.stackups import json_stackup

_DATA, _OTHER = Use("data"), Use("other")
_LEFT_OUT = {
    DRAWING: "drawings, which are no copper",
    _OTHER: "files that are neither Gerber nor drill data",
    IGNORED: "by --file",
}
_UNKNOWN_WIDTH = 1e-3  # stands for that of a slot whose tool has no size


def read_gerbers(files: Mapping[str, str], choice: Choice) -> Pcb:
    """`files` holds the text of each by its name, which is empty for one that is not text."""
    if choice.footprint is not None:
        raise InputError("--footprint is for a KiCad board. For Gerbers, give --region X0,Y0,X1,Y1.")
    named, window = _sorted_out(files, choice.files), choice.window((), False)

    def images(*uses: Use) -> list[Image]:
        return [Image.of(name, files[name]) for use in uses for name in named.get(use, ())]

    layers = _copper_layers(named)
    drawn = images(*layers)
    marks = [image.marks for image in drawn]
    edges = [shapes.board_edge(image.paths()) for image in images(Use("outline"))]
    outline = max(filter(None, edges), key=lambda edge: edge.envelope.area, default=None)
    copper = [painted(own, window) for own in marks]
    whole = outline or shapely.GeometryCollection(copper).envelope
    copper = [
        shapes.united([(whole & (window or whole)) - area]) if use.is_negative != image.is_negative else area
        for use, image, area in zip(layers, drawn, copper, strict=True)
    ]
    holes, cut_away, notes = _drilled(files, named, marks)
    top, bottom = (images(Use("mask", side)) for side in (TOP, BOTTOM))
    components = tuple(_components(marks, window))
    listed = _listed_chips(files, named)
    unread = (
        Omission(f"{', '.join(map(_short, named[use]))}: {why}")
        for use, why in _LEFT_OUT.items()
        if use in named
    )
    return Pcb(
        tuple(_short(named[use][0]) for use in layers),
        tuple(copper),
        holes_within(holes, window),
        outline,
        (
            painted(top[0].marks, window) if top else None,
            painted(bottom[0].marks, window) if bottom else None,
        ),
        _stackup(files, named),
        components,
        listed or tuple(filter(None, (chip_on(part, "") for part in components))),
        tuple(
            painted(image.marks, window)
            for side in (TOP, BOTTOM)
            for image in images(Use("paste", side)) or [Image([], 0, False)]
        ),
        grounds=tuple(ground_points(own, window) for own in marks),
        omitted=(*unread, *cut_away, *_undrilled(marks, holes, window)),
        resolution=max(image.step for image in drawn),
        notes={"Drills": "; ".join(notes)} if notes else {},
    )


def _short(name: str) -> str:
    return name.rpartition("/")[2]


def _sorted_out(files: Mapping[str, str], said: Mapping[str, str]) -> dict[Use, list[str]]:
    """Every file's name, under its use."""
    uses: dict[str, Use | None] = {}
    for given, word in said.items():
        if not (
            meant := [
                name for name in files if given.casefold() in (name.casefold(), _short(name).casefold())
            ]
        ):
            raise InputError(
                f"--file: it holds no file called {quoted(given)}. It holds {', '.join(list(files)[:30])}."
            )
        uses |= dict.fromkeys(meant, said_use(word))
    rest = {name: text for name, text in files.items() if name not in uses}
    for name in (name for name, text in rest.items() if text.isspace()):
        if uses_of({name: ""})[name] not in (None, DRAWING):
            raise InputError(f"{name} is empty. Plot it again, or remove it.")
    job = next((text for name, text in rest.items() if name.lower().endswith(".gbrjob")), "")
    gerbers = {name: text for name, text in rest.items() if is_gerber(text)}
    found = uses_of(gerbers, job, is_alone=len(files) == 1)
    named: dict[Use, list[str]] = defaultdict(list)
    for name, text in files.items():
        is_data = name.lower().endswith((".gbrjob", "stackup.json", "parts.csv"))
        use = uses.get(name) or found.get(
            name, _DATA if is_data else drill_use(name) if is_excellon(text) else _OTHER
        )
        if use is None or use.kind == "unknown":
            raise InputError(
                f"{name} is a Gerber file, but neither it nor its name says which layer it is. "
                f"Give --file {_short(name)}=USE, where USE is {USES}."
            )
        named[use].append(name)
    return dict(named)


def _copper_layers(named: Mapping[Use, list[str]]) -> list[Use]:
    """From the top. A set from which their order does not follow is refused."""
    layers = sorted((use for use in named if use.kind == "copper"), key=lambda use: use.place)
    way_on = f"Give one board's files alone, or say what each is with --file NAME=USE, where USE is {USES}."
    if not layers:
        raise InputError(f"it holds no Gerber file that is known to be copper. {way_on}")
    inner = [use for use in layers if use.series]
    if len({use.series for use in inner}) > 1:
        raise InputError(f"the order of {', '.join(named[use][0] for use in inner)} is not stated. {way_on}")
    places: dict[tuple[str, int], list[str]] = defaultdict(list)
    for use in (use for use in named if use.kind in ("copper", "mask")):
        places[use.kind, use.place] += named[use]
    for (kind, _), (one, *others) in places.items():
        if others:
            raise InputError(f"{one} and {others[0]} are the same {kind} layer. {way_on}")
    for upper, lower in pairwise(inner):
        if lower.place - upper.place > 1 and lower.series != "suffix":  # Eagle counts 2, and then 15
            raise InputError(f"a layer is missing between {named[upper][0]} and {named[lower][0]}. {way_on}")
    first = inner[0] if inner else None
    starts = (1,) if first and (first.series == "inner" or first == layers[0]) else (1, 2)
    if first and (first.place not in starts or (first == layers[0] and first.series != "layer")):
        raise InputError(f"a layer is missing above {named[first][0]}. {way_on}")
    return layers


def _drilled(
    files: Mapping[str, str], named: Mapping[Use, list[str]], marks: Sequence[Sequence[Mark]]
) -> tuple[list[Hole], list[Omission], list[str]]:
    """The plated holes, the others, and notes on how they were read."""
    listed = [
        (use.kind == "drill", name)
        for use in named
        if use.kind in ("drill", "unplated")
        for name in named[use]
    ]
    holes: dict[complex, Hole] = {}
    drilling, omitted, notes, every = Drilling(marks), [], [], tuple(range(len(marks)))
    for is_plated, name in sorted(listed, key=lambda each: (not each[0], -len(files[each[1]]))):
        cuts, note = drilling.read(name, files[name], is_plated)
        notes += [note] * bool(note)
        for cut in cuts:
            if cut.is_plated and cut.drill:
                # A set may hold the same holes in two forms.
                own = holes_of(cut, files[name])
                holes |= {complex(round(h.at.real, 5), round(h.at.imag, 5)) + h.layers[0]: h for h in own}
                continue
            what = "an unplated hole" if cut.drill else f"a cut of no stated size in {_short(name)}"
            omitted.append(Omission(what, shapes.stroke(cut.path, cut.drill or _UNKNOWN_WIDTH), every))
    return (
        list(holes.values()),
        omitted,
        notes if listed else ["there is no drill file, so there are no vias"],
    )


def _undrilled(
    marks: Sequence[Sequence[Mark]], holes: list[Hole], window: shapely.Polygon | None
) -> Iterator[Omission]:
    """Pads that are marked as a via's, or that are round and lie on both outer layers, should have holes."""
    top, bottom = (
        {
            complex(round(m.at.real, 5), round(m.at.imag, 5)): m
            for m in reaching(own, window)
            if m.at is not None and m.is_dark and m.core.geom_type == "Point"
        }
        for own in (marks[0], marks[-1])
    )
    drilled = shapely.STRtree(shapely.points(xy([hole.at for hole in holes])))
    for at, pad in (bottom | top).items():
        is_via = pad.is_via or (len(marks) > 1 and at in top and at in bottom)
        if is_via and not len(drilled.query(pad.core, "dwithin", pad.radius)):
            way_on = "Add the drill file, plotted with the copper's origin"
            yield Omission("a via's pad that has no hole", pad.shape, tuple(range(len(marks))), way_on)


def _components(marks: Sequence[Sequence[Mark]], window: shapely.Polygon | None) -> Iterator[Component]:
    """Those that X2 attributes name."""
    owned: dict[str, list[tuple[int, Mark]]] = defaultdict(list)
    for layer, drawn in enumerate(marks):
        for mark in reaching([mark for mark in drawn if mark.owner and mark.is_dark], window):
            owned[mark.owner].append((layer, mark))
    for reference, own in owned.items():
        pins: dict[tuple[str, complex | None], list[tuple[int, Mark]]] = defaultdict(list)
        for layer, mark in (each for each in own if each[1].pin):
            pins[mark.pin, mark.at].append((layer, mark))
        pads = [
            Pad(pin, painted([mark for _, mark in each]), tuple(dict(each)), each[0][1].net)
            for (pin, _), each in pins.items()
        ]
        copper = {layer: painted([mark for k, mark in own if k == layer]) for layer in dict(own)}
        yield Component(reference, "", 0j, 1, tuple(pads), copper)


def _stackup(files: Mapping[str, str], named: Mapping[Use, list[str]]) -> Stackup | None:
    for ending in ("stackup.json", ".gbrjob"):
        for name in (name for name in named.get(_DATA, ()) if name.lower().endswith(ending)):
            # The first job files were not JSON, and held no stack-up.
            if not files[name].lstrip().startswith(("G04", "%")) and (
                found := json_stackup(name, files[name])
            ):
                return found
    return None


def _listed_chips(files: Mapping[str, str], named: Mapping[Use, list[str]]) -> tuple[TwoPadPart, ...]:
    """From the parts list that our own zip has."""
    chips = []
    for name in (name for name in named.get(_DATA, ()) if name.endswith("parts.csv")):
        for row in csv.DictReader(io.StringIO(files[name])):
            model, package = row.get("Model") or "", PACKAGES.get(row.get("Package") or "")
            sizes = (
                (own.length, own.width)
                if model and (own := chip_in(model))
                else package and (package.span, package.width)
            )
            if sizes and "X (mm)" in row:
                at = complex(float(row["X (mm)"]), float(row["Y (mm)"])) * 1e-3
                half = sizes[0] / 2 * (1j if float(row["Rotation"]) % 180 else 1)
                chips.append(
                    TwoPadPart(
                        row["Designator"], row["Value"], (at - half, at + half), sizes[1], 0, model=model
                    )
                )
    return tuple(chips)
