"""Where finished copper lies outside the range of the circuit model."""

from collections.abc import Iterator

from stripwright.base.constants import C0
from stripwright.base.printing import hz, mm
from stripwright.layout.lines.cavity import resonances
from stripwright.layout.lines.junctions import WIDEST_TEE, transverse_resonance
from stripwright.layout.lines.single import microstrip
from stripwright.layout.parts.joints import find_joints
from stripwright.layout.parts.model import Strip
from stripwright.layout.topologies.contract import Dimensions
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.fullwave.limits import highest_frequency
from stripwright.substrates.model import Substrate
from stripwright.synth.coverage import highest_required

_HIGH_LID, _FAR_POUR = 10, 5  # depths of the ground
_THICKEST, _THICK = 20, 50  # free-space wavelengths over the board's height


def circuit_doubts(layout: Layout, dimensions: Dimensions, can_solve: bool) -> Iterator[tuple[bool, str]]:
    """Reasons to distrust the circuit model, each with whether it rules out a met verdict."""
    solve = "; use --tune em" * can_solve
    frame = layout.frame
    top, height = highest_required(frame.spec), frame.substrate.depth
    heights = C0 / top / height
    thickness = f"the board is λ0/{heights:.0f} thick at {hz(top)}"
    or_solve = ", or --tune em" if can_solve and 1.2 * top < highest_frequency(frame.substrate) else ""
    if heights < _THICKEST:
        thinner = f"use a substrate of {mm(C0 / top / _THICKEST)} or less (best {mm(C0 / top / _THICK)})"
        yield (
            True,
            f"{thickness}, where surface waves and radiation defeat the circuit model; {thinner}{or_solve}",
        )
    elif heights < _THICK:
        yield False, f"{thickness}, so the circuit model can be a few per cent out{solve}"
    strips = [part for part in layout.parts(dimensions) if isinstance(part, Strip)]
    widths = sorted({strip.width for strip in strips})
    teed = [arm.width for joint in find_joints(strips) if joint.kind == "tee" for arm in joint.arms]
    if max(teed, default=0.0) > WIDEST_TEE * height:
        ratio = f"w/h = {max(teed) / height:.1f}, past the {WIDEST_TEE} of its model"
        yield False, f"the tee of the {mm(max(teed))} line has {ratio}{solve}"
    resonance = transverse_resonance(widths[-1], frame.substrate)
    if resonance < top:
        has_pads = frame.spec.response == "lowpass" and widths[-1] > dimensions["feed_width"]
        cause = f"the {mm(widths[-1])} line resonates across its width at {hz(resonance)}"
        way_out = f"{'raise z_low or ' * has_pads}use a thinner substrate{or_solve}"
        yield True, f"{cause}, below the required {hz(top)}, and the circuit model cannot see that; {way_out}"
    for width in {widths[0], widths[-1]}:
        for miss in microstrip(width, frame.substrate, frame.spec.centre).outside:
            yield False, f"for the {mm(width)} line, {miss}"
    for caution in layout.topology.cautions(frame, dimensions):
        yield False, caution + solve
    if frame.pour and frame.pour.gap < _FAR_POUR * height and not layout.topology.is_lumped:
        yield (
            True,
            f"the circuit model leaves out the pour, which is near enough to move the band{solve}",
        )
    yield from _of_stack(frame.laminate, top, solve)


def _of_stack(substrate: Substrate, top: float, solve: str) -> Iterator[tuple[bool, str]]:
    stack = substrate.stack
    if resonances(substrate, top):
        yield True, f"the box resonates below {hz(top)}, and the circuit model cannot see that{solve}"
    elif substrate.walls:
        yield (
            True,
            f"the circuit model leaves out the walls, which move the band and the stop band{solve}",
        )
    if stack.is_suspended or substrate.above or stack.headroom < _HIGH_LID * stack.depth:
        yield (
            True,
            "in this stack the circuit model's junctions are estimates and the band can be a few "
            f"per cent out, so it cannot confirm the design{solve}",
        )
