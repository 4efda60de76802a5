"""What is said of a filter of bars, on the terminal, the drawing and the report."""

from stripwright.bars.design import BuiltBars
from stripwright.bars.layout import MACHINING, BarDesign
from stripwright.bars.verdict import Screws
from stripwright.base.printing import hz, mm, si, table
from stripwright.show.summary import edge_loss_row, flatness_row, requirement_rows, yield_words
from stripwright.show.tolerance.text import yield_text
from stripwright.sim.judging.verdict import Verdict


def summary(built: BuiltBars) -> str:
    verdict = built.verdict
    misses = (f"Missed: {miss}" for miss in verdict.misses)
    blocks = [
        f"{built.name}: {description(built.bars)}",
        table(requirement_rows(verdict.requirements), "  "),
        table(figure_rows(built.bars, verdict), "  "),
        yield_text(built.tolerance) if built.tolerance else "",
        "\n".join([*screw_notes(built.screws), *notes(built), *misses, headline(built)]),
    ]
    return "\n\n".join(filter(None, blocks))


def headline(built: BuiltBars) -> str:
    made = yield_words(built.verdict.yield_fraction)
    return (
        f"{'MET' if built.met else 'NOT MET'}, by the circuit model. Yield {made} before any screw is turned."
    )


def notes(built: BuiltBars) -> list[str]:
    unused = ["The substrate is not used: bars stand in air."] * bool(built.job.substrate)
    counted = f"The yield is with each bar's length and place within ±{mm(MACHINING)}."
    return [*unused, counted, *built.verdict.yield_remarks]


def description(design: BarDesign) -> str:
    spec, feed = design.spec, "tapped" if design.box.tap else "coupled"
    band = " to ".join(map(hz, spec.passband))
    return f"{spec.approximation} bandpass, {band}, order {design.order}, interdigital bars, {feed} feed"


def figure_rows(design: BarDesign, verdict: Verdict) -> list[tuple[str, str]]:
    seen, box, d = verdict.figures, design.box, design.dimensions
    assert seen.spurious
    edges = {"Ripple edges": seen.ripple_edges, "3 dB edges": seen.half_power_edges}
    faces = [x for bar in box.bars for x in (bar.left, bar.right)]
    gaps = [right - left for left, right in zip(faces[1:-1:2], faces[2::2], strict=True)]
    where = f"{mm(box.tap)} from the root of each end bar" if box.tap else "on the tip of each end bar"
    return [
        *((name, " to ".join(hz(f) if f else "not found" for f in pair)) for name, pair in edges.items()),
        ("First spurious passband", f"{hz(seen.spurious[0], 3)}, {seen.spurious[1]:.0f} dB down"),
        ("Mid-band loss", f"{seen.insertion_loss:.2f} dB"),
        edge_loss_row(seen),
        flatness_row(seen),
        ("Unloaded Q", f"{seen.unloaded_q:.0f} in smooth aluminium alloy with perfect joints"),
        ("End capacitance", si(design.end_capacitance, "F", 3)),
        ("Box, inside", " × ".join(map(mm, (box.length, box.width, box.plate_spacing)))),
        ("Bars", f"{mm(d['width'])} wide, {mm(box.bar_thickness)} thick"),
        ("Lengths", ", ".join(mm(bar.length) for bar in box.bars)),
        ("Gaps, wall to wall", ", ".join(map(mm, (d["wall_gap"], *gaps, d["wall_gap"])))),
        ("Pins", f"{mm(box.pin_diameter)} thick, {where}"),
    ]


def drawing_notes(design: BarDesign) -> list[str]:
    return [
        f"Inside dimensions in mm, ±{MACHINING * 1e3:g}, for a filter with no screws. Any wall thickness.",
        "Bars and pins lie midway between the plates. Bar roots and lids need tight metal contact.",
        f"Pins are {mm(design.box.pin_diameter)} round, from {design.spec.impedance:g} Ω connectors flush "
        "with the inside wall.",
        "The lines from the tips are the axes of the tuning screws.",
    ]


def screw_notes(adjustment: Screws) -> list[str]:
    return [
        f"Model and machining errors can leave a bar ±{adjustment.detuning:.1%} off: the stated ripple "
        "needs tuning screws.",
        f"For screws, cut each resonator {adjustment.shortening * 1e3:.2f} mm shorter than drawn, and fit "
        "one as thick as the bar opposite its tip.",
        f"Each must then add up to {si(adjustment.capacitance, 'F', 2)}, which takes at most "
        f"{adjustment.travel * 1e3:.1f} mm of travel beyond the wall.",
    ]
