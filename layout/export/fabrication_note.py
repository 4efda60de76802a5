"""What the board house and the assembler need to know that no Gerber file says."""

import textwrap
from collections import Counter
from dataclasses import replace

from stripwright.base.printing import hz, mm, si
from stripwright.layout.board.model import Board
from stripwright.layout.export.text import one_line
from stripwright.layout.mounting.coupon import Coupon
from stripwright.substrates.model import Substrate
from stripwright.substrates.words import finish_title, layer_words, mask_words, surroundings

_THINNEST_TWO_LAYER = 0.4e-3  # of epoxy laminate, at most prototype houses


def laminate_words(substrate: Substrate) -> str:
    where = f" at {hz(substrate.er_at)}" if substrate.er_at else ""
    return (
        f"{one_line(substrate.name)}: er {substrate.er:.4g}, loss tangent {substrate.loss_tangent:.3g}{where}"
    )


def copper_words(substrate: Substrate) -> str:
    return si(substrate.copper, "m").replace("µ", "u") if substrate.copper else "not specified"


def finish_words(substrate: Substrate) -> str:
    title = finish_title(substrate)
    if not substrate.stack.is_exposed:
        return f"{title[0].upper()}{title[1:]}. It does not reach the circuit, which is covered."
    return f"The circuit is designed for {title}, which carries its current. Do not substitute another."


def _mask_note(substrate: Substrate) -> str:
    if substrate.mask:
        return (
            f"The circuit is designed to lie under mask: {mask_words(substrate.mask)}, held to "
            f"+/-{substrate.mask_tolerance * 1e6:.3g} um. Apply one coat, and "
            "put no legend or order number on it."
        )
    if substrate.stack.is_buried:
        return "As drawn. The circuit lies between two planes, so the mask does not affect it."
    side = "openings on both sides" if substrate.stack.is_suspended else "opening on top"
    return (
        f"Leave the large {side} as drawn, with no mask, legend or order number in it. "
        "Mask over the circuit lowers its frequency."
    )


def _layers_note(coupon: Coupon) -> str:
    uses = {"filter": "the circuit", "ground": "ground", "cleared": "cleared round the circuit and its feeds"}
    words = []
    for number, (role, under) in enumerate(
        zip(coupon.buildup.roles, (*coupon.buildup.dielectrics, None), strict=True), 1
    ):
        words.append(f"L{number} is {uses[role]}" + (f", on {layer_words(under)}." if under else "."))
    return " ".join(words) + " Add no fill or thieving to a cleared area."


def _housing_note(board: Board) -> str:
    substrate = board.substrate
    words = f"Designed with {'; '.join(surroundings(replace(substrate, anisotropy=1.0)))}."
    if substrate.stack.is_suspended:
        words += " The housing's floor is the ground: join it to the board's rails."
    if board.walls and not substrate.stack.is_buried:
        words += (
            " Solder the walls along the inner edge of the bare, stitched land, "
            "with a notch over each feed. For a "
            "box that the board drops into, cut the board along that edge."
        )
    return words


def fabrication_note(coupon: Coupon) -> str:
    lines = [f"Fabrication note for {one_line(coupon.name)}", ""]
    for subject, words in _subjects(coupon).items():
        lines += textwrap.wrap(words, 100, initial_indent=f"{subject:<14}", subsequent_indent=" " * 14)
    return "\n".join(lines) + "\n"


def _drawn_size(substrate: Substrate) -> str:
    if not substrate.etch:
        return "at finished size"
    return (
        f"with each edge moved {substrate.etch * 1e6:+.3g} um to allow for your usual process, "
        "which should not be changed for it"
    )


def _subjects(coupon: Coupon) -> dict[str, str]:
    board, fab, substrate = coupon.board, coupon.fab, coupon.board.substrate
    left, bottom, right, top = coupon.outline.bounds
    drills = Counter(mm(via.drill) for via in (*board.artwork.vias, *coupon.stitches, *coupon.risers))
    stack = f"{coupon.layers} copper layers, about {mm(coupon.thickness)} in all."
    is_plain = not substrate.above and not substrate.below
    if is_plain and coupon.layers == 2 and substrate.height < _THINNEST_TWO_LAYER:
        stack += " If this dielectric is the top of a four-layer stack, make the files again with --layers 4."
    subjects = {
        "Board": f"{mm(right - left)} by {mm(top - bottom)}. {stack}",
        "Laminate": f"{laminate_words(substrate)}. Do not substitute another: it sets the frequency.",
        **(
            {"Thickness": f"{mm(substrate.height)} of dielectric from the top copper to the ground plane."}
            if is_plain
            else {"Layers": _layers_note(coupon)}
        ),
        "Copper": f"Finished thickness, plating included: {copper_words(substrate)}.",
        "Finish": finish_words(substrate),
        "Solder mask": _mask_note(substrate),
        "Artwork": f"The {'inner' if coupon.risers else 'top'} copper is a microwave circuit, drawn "
        f"{_drawn_size(substrate)}. Hold widths to "
        f"+/-{fab.etch_tolerance * 1e6:.3g} um. Do not add thieving or teardrops, round corners, or remove "
        "unconnected copper. Shorts to ground and open ends are intended.",
        "Limits": f"Designed for tracks of {mm(fab.min_width)} and gaps of {mm(fab.min_gap)} or more.",
        "Holes": "All plated, finished size: "
        + ", ".join(f"{n} of {size}" for size, n in drills.items())
        + ".",
        "Edge": "The connectors' ground lands reach the edge on purpose. Do not pull them back, and put no "
        "tab or V-score there.",
        "Connectors": f"{len(coupon.launches)} edge-launch SMA for a board of {mm(coupon.thickness)}, with a "
        f"centre pin no wider than {mm(min(launch.size.width for launch in coupon.launches))}. "
        "Solder the legs on both sides.",
    }
    if substrate.enclosure or substrate.stack.is_suspended:
        subjects["Enclosure"] = _housing_note(board)
    feeds = [
        track.length
        + abs(track.launches[0].at - track.points[-1])
        - ((port.at - track.points[0]) / port.facing).real
        for track, port in zip(coupon.tracks, board.ports, strict=False)
    ]
    lengths = ", ".join(f"{mm(feed)} at J{number}" for number, feed in enumerate(feeds, 1))
    subjects["Feeds"] = f"From the edge to the design's ports: {lengths}."
    for through in coupon.tracks[len(feeds) :]:
        one, other = through.launches
        subjects["Through line"] = (
            f"J{len(feeds) + 1} to J{len(feeds) + 2}, {mm(through.width)} wide, "
            f"{mm(abs(one.at - other.at))} edge to edge."
        )
    if board.chips:
        subjects["Parts"] = (
            f"{len(board.chips)}, in the parts list. They tune the circuit: fit no other value."
        )
    return subjects
