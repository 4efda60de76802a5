"""A stack in words, for summaries, reports and fabrication notes. They are ASCII, as Gerber notes must be."""

from stripwright.base.printing import mm
from stripwright.substrates.finishes import BARE, FINISHES
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Layer

_METALS = {58: "copper", 41: "gold"}  # by their conductivities in MS/m


def layer_words(layer: Layer) -> str:
    if layer.is_air:
        return f"{mm(layer.height)} of air"
    return f"{mm(layer.height)} of er {layer.er:.4g} (loss tangent {layer.loss_tangent:.3g})"


def mask_words(mask: Layer) -> str:
    return f"{mask.height * 1e6:.3g} um of er {mask.er:.3g}"


def enclosure_words(substrate: Substrate) -> str:
    if not (box := substrate.enclosure):
        return ""
    lid = (
        "a ground plane on the top layer"
        if substrate.stack.is_buried
        else f"a lid {mm(box.lid)} above the substrate"
    )
    return lid + f", and walls {mm(box.length)} by {mm(box.width)} inside" * box.has_walls


def finish_title(substrate: Substrate) -> str:
    if substrate.finish != BARE:
        return FINISHES[substrate.finish].title
    return f"bare {_METALS.get(round(substrate.conductivity / 1e6), 'metal')}"


def surface_words(substrate: Substrate) -> str:
    mask = f"solder mask, {mask_words(substrate.mask)}," if substrate.mask else "no solder mask"
    return f"a finish of {finish_title(substrate)}, and {mask} over the lines"


def unsold(fab: Fab, substrate: Substrate) -> str:
    """What keeps the house from finishing this laminate so. Empty if nothing is known to."""
    offered = fab.finishes_on(substrate)
    if not offered or substrate.finish in offered:
        return ""
    kind = "FR-4" if substrate.is_epoxy else "a microwave laminate"
    return (
        f"{fab.name} does not offer {finish_title(substrate)} on {kind}; "
        f"give the substrate a `finish` of {' or '.join(offered)}, or choose another `fab`"
    )


def surroundings(substrate: Substrate) -> list[str]:
    """All but its surface that makes it more than copper on one plain sheet."""
    found = [f"er {substrate.er * substrate.anisotropy:.4g} in the sheet's plane"] * (
        substrate.anisotropy != 1
    )
    for side, layers in (("below the substrate", substrate.below), ("above the copper", substrate.above)):
        found += [f"{', then '.join(map(layer_words, layers))} {side}"] * bool(layers)
    return found + [enclosure_words(substrate)] * bool(substrate.enclosure)
