"""The report of a design: one HTML page that needs no other file and no network."""

from collections import Counter
from collections.abc import Iterator, Mapping

from stripwright.base.printing import hz, mm, si
from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.model import Board
from stripwright.layout.export.fabrication_note import finish_words
from stripwright.layout.export.parts_lists import description as part_description
from stripwright.layout.export.parts_lists import grouped
from stripwright.show.report.charts import charts_of
from stripwright.show.report.content import Heading, dimension_table, render
from stripwright.show.report.dimensioned import dimensioned
from stripwright.show.report.moves import moves_picture
from stripwright.show.report.ordered import ordered_section
from stripwright.show.report.picture import board_picture
from stripwright.show.report.schematic import schematic_picture
from stripwright.show.report.section import section_of
from stripwright.show.report.steps import steps_to
from stripwright.show.report.tolerances import tolerances_of
from stripwright.show.summary import description, figure_rows, headline, surface
from stripwright.show.tolerance.text import yield_headline
from stripwright.sim.fullwave.currents import Currents
from stripwright.sim.judging.drawn import DRAWN, Drawn
from stripwright.substrates.words import enclosure_words, mask_words

_TUNING = {
    "none": "The dimensions are the first cut from closed forms, untuned.",
    "circuit": "The dimensions are tuned with the circuit model, and no full-wave sweep has checked them.",
    "em": "The dimensions are tuned with the full-wave solver, which sweeps the skirts and each requirement. "
    "The circuit traces are of that same copper, so the difference is the circuit model's error.",
    DRAWN: "The copper is tuned with the full-wave solver. A dashed grey trace is its response before that.",
}


def report_html(
    design: BuiltFilter,
    files: Mapping[str, str],
    compensation: str = "",
    currents: tuple[Board, Mapping[str, Currents]] | None = None,
    digest: str = "",
) -> str:
    """`files` says what each file beside it is for. `compensation` is their allowance for etching."""
    layout, spec = design.layout, design.spec
    if isinstance(layout, Drawn):
        picture, moves, steps = (
            board_picture(design.board, {}),
            moves_picture(layout.before, design.board),
            [],
        )
    else:
        picture, moves = dimensioned(layout, design.dimensions, design.board), None
        steps = steps_to(design.ideal, spec, design.order, layout.frame.options.first, layout.topology)
    charts = charts_of(design)
    return render(
        "page.jinja",
        heading=heading_of(design),
        subject="Artwork",
        picture=picture,
        moves=moves,
        schematic=schematic_picture(design.board, design.fab),
        view="Finished copper, seen from the copper side."
        + " Mirror-image parts share one dimension." * (not moves and not design.board.has_coils),
        dimensions=[] if moves else dimension_table(design.dimensions, picture.measures),
        section=section_of(design.board.substrate, design.board.ports[0].width),
        method=_TUNING[DRAWN if moves else design.tuning],
        charts=charts,
        ordered=ordered_section(design, *currents, charts) if currents else None,
        tolerances=tolerances_of(spec, design.tolerance, charts) if design.tolerance else None,
        making={
            "Substrate": list(_substrate_rows(design)),
            "Fabrication": list(_fabrication_rows(design, compensation)),
        },
        steps=steps,
        files=files,
        digest=digest,
    )


def heading_of(design: BuiltFilter) -> Heading:
    figures, made = list(figure_rows(design)), yield_headline(design.tolerance) if design.tolerance else ""
    return Heading(
        design.name,
        f"{description(design)}. {surface(design)}",
        headline(design),
        design.verdict,
        figures,
        design.notes,
        made,
    )


def _substrate_rows(design: BuiltFilter) -> Iterator[tuple[str, str]]:
    frame = design.layout.frame
    laminate, used = frame.laminate, frame.substrate

    def within(tolerance: float) -> str:
        return f" ± {si(tolerance, 'm', 3)}" if tolerance else ""

    where = f" at {hz(laminate.er_at)}; {used.er:.4g} at {hz(frame.spec.centre)}" if laminate.er_at else ""
    spread = f" ± {laminate.er_tolerance:.2g}" if laminate.er_tolerance else ""
    yield "Laminate", laminate.name
    yield "Permittivity (Dk)", f"{laminate.er:.4g}{spread}{where}"
    if laminate.anisotropy != 1:
        yield "Permittivity in the plane", f"{laminate.er * laminate.anisotropy:.4g}"
    yield "Loss tangent (Df)", f"{used.loss_tangent:.3g}"
    yield "Dielectric height", mm(laminate.height) + within(laminate.height_tolerance)
    if laminate.copper:
        yield "Copper", si(laminate.copper, "m") + within(laminate.copper_tolerance)
        yield "Roughness", f"{si(laminate.roughness, 'm', 2)} rms" if laminate.roughness else "smooth"
    else:
        yield "Copper", "taken as a thin perfect conductor"
    yield "Ports", f"{design.board.impedance:g} Ω, on lines {mm(design.board.ports[0].width)} wide"
    if laminate.source:
        yield "Source", laminate.source


def _fabrication_rows(design: BuiltFilter, compensation: str) -> Iterator[tuple[str, str]]:
    fab, board = design.fab, design.board
    yield "Process", f"{fab.name}: tracks from {mm(fab.min_width)}, gaps from {mm(fab.min_gap)}"
    yield (
        "Etching",
        f"The dimensions here are of finished copper. Hold widths to ±{si(fab.etch_tolerance, 'm', 3)}.",
    )
    if compensation:
        yield "Compensation", compensation
    if drills := Counter(mm(via.drill) for via in board.artwork.vias):
        holes = ", ".join(f"{count} × Ø {size}" for size, count in drills.items())
        yield "Holes", f"{holes}, plated, to ground, placed to ±{si(fab.via_tolerance, 'm', 3)}"
    for names, chip in grouped(board):
        yield ", ".join(names), f"{chip.label}, {chip.package}. {part_description(chip)}."
    yield "Ground", "An unbroken plane under all the lines."
    substrate = board.substrate
    if substrate.mask:
        yield (
            "Solder mask",
            f"Over the lines: {mask_words(substrate.mask)}, ± {si(substrate.mask_tolerance, 'm', 3)}.",
        )
    else:
        yield "Solder mask", "None over the lines: it lowers the frequency."
    yield "Finish", finish_words(substrate)
    yield (
        "Enclosure",
        f"Designed for {enclosure_words(substrate)}."
        if substrate.enclosure
        else "None. Before you box it, run check with --enclosure.",
    )
    yield (
        "Not modelled",
        "The connectors themselves." + " Coupling between coils is only estimated." * board.has_coils,
    )
