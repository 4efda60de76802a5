"""A design's verdict as text."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from stripwright.base.arrays import loss_db
from stripwright.base.printing import hz, mm, share, table
from stripwright.engine.design import BuiltFilter
from stripwright.layout.export.parts_lists import grouped
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.figures import Figures
from stripwright.sim.judging.likeness import unlikeness
from stripwright.sim.judging.passband import passband_of
from stripwright.sim.judging.requirements import Requirement, is_missed_in_yield
from stripwright.sim.judging.verdict import MODEL_NAMES
from stripwright.sim.sweep import Sweep
from stripwright.sim.tolerance.remarks import POOR_YIELD
from stripwright.substrates.words import surface_words, surroundings
from stripwright.synth.coverage import in_passband, mid_band
from stripwright.synth.specification import Specification


def summary(design: BuiltFilter, study: str = "") -> str:
    """`study` is the text of its tolerance study. The verdict comes last."""
    verdict = design.verdict
    blocks = [
        f"{design.name}: {description(design)}\n{surface(design)}",
        table(requirement_rows(verdict.requirements), "  "),
        table(list(figure_rows(design)), "  "),
        study,
        "\n".join(
            [
                *design.notes,
                *(each for each in verdict.yield_remarks if each not in study),
                *(f"Missed: {miss}" for miss in verdict.misses),
                headline(design),
            ]
        ),
    ]
    return "\n\n".join(filter(None, blocks))


def headline(design: BuiltFilter) -> str:
    verdict = design.verdict
    since = f", since the full-wave solver cannot take this board: {verdict.fallback}" * bool(
        verdict.fallback
    )
    fraction = verdict.yield_fraction
    made = yield_words(fraction) + yield_caveat(design.met, fraction, design.spec, verdict.requirements)
    model = MODEL_NAMES[verdict.model]
    return f"{'MET' if design.met else 'NOT MET'}, by the {model}{since}. Yield {made}.{failing([fraction])}"


def yield_caveat(
    is_met: bool, fraction: float | None, spec: Specification, found: tuple[Requirement, ...]
) -> str:
    return ", but that does not count what is missed" * bool(
        not is_met and fraction and not is_missed_in_yield(spec, found)
    )


def failing(fractions: Iterable[float | None]) -> str:
    return " Most boards will fail." * any(each is not None and each < POOR_YIELD for each in fractions)


def surface(design: BuiltFilter) -> str:
    return f"To be made with {surface_words(design.board.substrate)}; process {design.fab.name}."


def yield_words(fraction: float | None) -> str:
    return "unknown" if fraction is None else share(fraction, 0)


def description(design: BuiltFilter) -> str:
    spec, frame = design.spec, design.layout.frame
    if isinstance(design.layout, Drawn):
        bands = _band(spec) if spec.component else "; ".join(map(_band, spec.filters))
        return f"{bands or 'limits of its own'}, {design.topology}, on {frame.laminate.name}"
    if spec.channels:
        channels = (
            f"{_band(own)} at port {port} ({stage.topology}, order {stage.order})"
            for port, (own, stage) in enumerate(
                zip(spec.channels, frame.options.stages or (), strict=True), 2
            )
        )
        kind = "diplexer" if len(spec.channels) == 2 else "triplexer"
        return f"{kind} of {'; '.join(channels)}; on {frame.laminate.name}"
    feed = f", {frame.options.feed} feed" if frame.options.feed else ""
    return (
        f"{f'{spec.approximation} ' * (not spec.component)}{_band(spec)}, order {design.order}, "
        f"{design.topology}{feed}, on {frame.laminate.name}"
    )


def _band(spec: Specification) -> str:
    return f"{spec.response}, {_edges(spec.passband)}"


def requirement_rows(found: Sequence[Requirement]) -> list[tuple[str, ...]]:
    """Under their head. If the coupon was solved, its values have a column."""
    head = ("Requirement", "Asked", "Predicted", "On coupon", "Margin", "")
    rows = [head, *map(_requirement_row, found)]
    return rows if any(each.coupon for each in found) else [row[:3] + row[4:] for row in rows]


def _requirement_row(each: Requirement) -> tuple[str, ...]:
    judged = each.coupon if each.coupon and each.leaks else each
    digits = 3 if each.kind in ("ripple", "group_delay", "flatness") else 2 if not each.limit.is_floor else 1
    return (
        each.name + ", without loss" * (each.kind == "ripple"),
        f"{'≥' if each.limit.is_floor else '≤'} {each.asked:.4g} {each.unit}",
        f"{each.predicted:.{digits}f} {each.unit}",
        f"{each.coupon.predicted:.{digits}f} {each.unit}" if each.coupon else "",
        f"{judged.margin:+.{digits}f} {each.unit}",
        "ok"
        if each.met
        else "MISSED" + " on the coupon" * each.leaks + f" at {hz(judged.at)}" * bool(judged.at),
    )


def _response_rows(spec: Specification, seen: Figures) -> Iterator[tuple[str, str]]:
    yield "Ripple edges", _edges(seen.ripple_edges)
    yield "3 dB edges", _edges(seen.half_power_edges)
    if spec.response in ("highpass", "bandstop"):
        yield "Passband ends", hz(seen.passband_end) if seen.passband_end else f"above {hz(seen.swept_to)}"
    else:
        found = f"{hz(seen.spurious[0], 3)}, {seen.spurious[1]:.0f} dB down" if seen.spurious else None
        yield "First spurious passband", found or f"none up to {hz(seen.swept_to, 3)}"
    causes = ", ".join(f"{name} {db:.2f}" for name, db in seen.loss_causes.items())
    yield "Mid-band loss", f"{seen.insertion_loss:.2f} dB" + (f" ({causes})" if causes else "")
    yield edge_loss_row(seen)
    yield flatness_row(seen)
    if stress := seen.stress:
        across = f", {stress.across_gap:.0f} V across the tightest gap" if stress.across_gap else ""
        yield (
            f"At {stress.watts:.3g} W",
            f"strips {stress.rise:.1f} K warmer; peaks of {stress.to_ground:.0f} V to ground{across}",
        )
        if rated := [
            (own[0] / own[1], part.reference, name)
            for part in stress.parts
            for name, own in part.ratings
            if own[1]
        ]:
            used, reference, name = max(rated)
            yield "Most stressed part", f"{reference}, at {share(used, 0)} of its rated {name}"


def figure_rows(design: BuiltFilter) -> Iterator[tuple[str, str]]:
    seen = design.verdict.figures
    for number, pair in enumerate(zip(design.spec.filters, seen.channels or (seen,), strict=False), 1):
        for title, value in _response_rows(*pair):
            if not seen.channels:
                yield title, value
            elif title != "Ripple edges":
                yield f"Channel {number}: {title[0].lower()}{title[1:]}", value
    yield from _component_rows(design) if design.spec.component else _coupon_rows(design)
    if isinstance(design.layout, Drawn):
        yield from _drawn_rows(design, design.layout)
    if seen.unloaded_q:
        yield (
            "Unloaded Q",
            f"{seen.unloaded_q:.0f}; lossless, mid-band would lose {seen.lossless_loss:.2f} dB",
        )
    yield "Size", f"{seen.size[0] * 1e3:.1f} × {seen.size[1] * 1e3:.1f} mm"
    if words := surroundings(design.layout.frame.laminate):
        yield "Designed with", "; ".join(words)
    if seen.box:
        yield "Box resonances", str(seen.box)
    if pour := design.layout.frame.pour:
        yield "Ground pour", f"{mm(pour.gap)} from the lines, with a via fence"
    elif design.board.clearance:
        yield "Keep-out", f"{mm(design.board.clearance)} from the lines to any pour"
    least = {"width": seen.least_width, "gap": seen.least_gap}
    yield "Tightest", ", ".join(f"{name} {mm(size)}" for name, size in least.items() if size)
    for names, chip in grouped(design.board):
        yield (
            ", ".join(names),
            f"{chip.label}, {chip.sold.winding or chip.package}"
            + f", {chip.sold.number}" * bool(chip.sold.number),
        )
    if temperature := design.spec.temperature:
        yield "The yield holds for", f"{temperature[0]:g} to {temperature[1]:g} °C"
    if seen.dk_shift:
        tolerance, shift = design.layout.frame.laminate.er_tolerance, seen.dk_shift
        moved = hz(shift * design.spec.centre, 2)
        yield f"Dk ±{tolerance:.2g} moves the band", f"∓{shift * 100:.2f} % ({moved})"


def _component_rows(design: BuiltFilter) -> Iterator[tuple[str, str]]:
    spec, sweep = design.spec, design.sweep.loaded(design.spec)
    waves = sweep.s[np.abs(sweep.frequencies - mid_band(spec)).argmin(), :, 0]
    levels = (f"S{k}1 {-db:.2f} dB" for k, db in enumerate(loss_db(waves).tolist(), 1))
    yield "At mid-band" + ", with the load" * (spec.response == "match"), ", ".join(levels)
    if spec.response in ("divider", "hybrid"):
        yield "Phase of S31/S21", f"{np.angle(waves[2] / waves[1], deg=True):z.1f} deg at mid-band"


def _drawn_rows(design: BuiltFilter, drawn: Drawn) -> Iterator[tuple[str, str]]:
    spec, before = design.spec, drawn.response
    if (
        len(spec.filters) == 1
        and (then := passband_of(before.frequencies, before.insertion_loss)).response == spec.response
    ):
        yield "3 dB edges as it was drawn", f"about {' to '.join(hz(edge, 3) for edge in then.edges if edge)}"
    if drawn.like:
        old, new = (
            own.insertion_loss[in_passband(spec, own.frequencies)].min() for own in (before, design.sweep)
        )
        yield "Least loss", f"{new:.2f} dB; on {drawn.like} it was {old:.2f} dB"
        yield "3 dB edges, without loss", f"within {share(unlikeness(before, design.sweep)[0], 2)} of the old"
    yield from ((name, f"{value:.6g}") for name, value in design.dimensions.items())


def edge_loss_row(seen: Figures) -> tuple[str, str]:
    title = "Loss at the edge" + "s" * (len(seen.edge_losses) > 1)
    return title, " and ".join(f"{loss:.2f} dB" for loss in seen.edge_losses)


def flatness_row(seen: Figures) -> tuple[str, str]:
    return "Flatness", f"S21 varies by {seen.flatness:.2f} dB over the passband, with all loss"


def _coupon_rows(design: BuiltFilter) -> Iterator[tuple[str, str]]:
    """The worst channel's loss at mid-band, and the least return loss in any passband."""
    if not design.coupon or not design.spec.filters:
        return
    spec, mounting = design.spec, design.board.mounting

    def read(sweep: Sweep) -> tuple[float, float]:
        f, pairs = sweep.frequencies, zip(spec.filters, sweep.channels, strict=True)
        reflected = loss_db(sweep.s[:, 0, 0]) if spec.channels else sweep.return_loss
        return max(float(np.interp(mid_band(own), f, seen.insertion_loss)) for own, seen in pairs), float(
            reflected[in_passband(spec, f)].min()
        )

    (loss, match), (own_loss, own_match) = read(design.coupon.sweep), read(design.sweep)
    yield "Coupon's mid-band loss", f"{loss:.2f} dB from launch to launch, and {own_loss:.2f} dB without"
    yield "Coupon's return loss", f"{match:.1f} dB from launch to launch, and {own_match:.1f} dB without"
    if mounting.is_fenced:
        yield "Coupon's feeds", f"fenced, and {mm(mounting.lead)} longer, against leakage"


def _edges(edges: Sequence[float | None]) -> str:
    return " to ".join(hz(edge) if edge else "not found" for edge in edges)
