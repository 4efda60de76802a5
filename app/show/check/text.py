"""What `check` finds, as text."""

from collections.abc import Iterator, Sequence

from stripwright.base.dimensions import dimension_text
from stripwright.base.printing import hz, mm, percent, place, share, table
from stripwright.engine.check.result import Band, Copper, Findings, Lines, OnSubstrate
from stripwright.layout.board.runs import Run
from stripwright.show.summary import failing, requirement_rows, yield_caveat, yield_words
from stripwright.show.tolerance.text import Rows, outcome, yield_text
from stripwright.show.understood import understood_rows
from stripwright.sim.judging.lines import LineFacts
from stripwright.substrates.model import Fab
from stripwright.substrates.words import finish_title

_MOST_ROWS = 40
_KINDS = {
    "lowpass": "low-pass to",
    "highpass": "high-pass from",
    "bandpass": "band-pass",
    "bandstop": "band-stop",
    "multiplexer": "channels with edges at",
}


def check_text(check: Findings) -> str:
    found, blocks = check.substrates, []
    if check.understood:
        blocks.append(_titled("Understood as", list(understood_rows(check.understood))))
    if check.copper:
        blocks.append(_titled(f"Fabrication rules, {check.fab.name}", _rule_rows(check.copper, check.fab)))
    if found and check.kind != "bars":
        title = (
            "Built on each substrate" if check.kind == "specification" else "This copper on each substrate"
        )
        blocks.append(_titled(title, _substrate_rows(found)))
    for each in found if check.kind not in ("specification", "design") else ():
        if each.requirements:
            blocks.append(
                _titled(
                    f"{'In' if check.kind == 'bars' else 'On'} {each.laminate.name}",
                    requirement_rows(each.requirements),
                )
            )
    for copper, group in [(check.copper, found), *((each.copper, [each]) for each in found)]:
        if copper and copper.runs:
            blocks.append(_lines(copper, group))
    blocks += [
        f"Tolerances on {each.laminate.name}\n\n{yield_text(each.study)}" for each in found if each.study
    ]
    misses = [f"Missed: {miss}" for miss in check.misses]
    closing = [
        *check.notes,
        *(
            f"Box resonances on {each.laminate.name}: {each.box}."
            for each in found
            if each.box and each.box.within
        ),
        *_yield_remarks(found),
        *misses[:_MOST_ROWS],
        *_more(len(misses), "misses"),
        _headline(check),
    ]
    return "\n\n".join([f"{check.name}: {check.kind}", *blocks, "\n".join(closing)])


def _headline(check: Findings) -> str:
    if not check.specification:
        return "NOT MET" if check.misses else "MET: the fabrication rules. The file holds no specification."
    if check.kind not in ("specification", "design", "bars"):
        return f"{'NOT MET' if check.misses else 'MET'}, by the full-wave solver."
    built = [each for each in check.substrates if each.lines]
    yields = (
        yield_words(each.yield_fraction)
        + f" on {each.laminate.name}" * (len(check.substrates) > 1)
        + yield_caveat(
            each.met and not check.faults and not (check.copper and check.copper.violations),
            each.yield_fraction,
            check.specification,
            each.requirements,
        )
        for each in built
    )
    warning = failing(each.yield_fraction for each in built)
    return f"{'NOT MET' if check.misses else 'MET'}. Yield {', '.join(yields)}.{warning}"


def _yield_remarks(found: Sequence[OnSubstrate]) -> Iterator[str]:
    """Once each, with the substrates that it is true of unless that is all."""
    for remark in dict.fromkeys(remark for each in found for remark in each.yield_remarks):
        names = [each.laminate.name for each in found if remark in each.yield_remarks]
        yield remark if len(names) == len(found) else f"On {' and '.join(names)}: {remark}"


def _titled(title: str, rows: Rows) -> str:
    return f"{title}\n{table(rows, '  ')}"


def _more(count: int, what: str) -> list[str]:
    return [f"... and {count - _MOST_ROWS} more {what}; --json has them all"] * (count > _MOST_ROWS)


def _rule_rows(copper: Copper, fab: Fab) -> Rows:
    least, rows = copper.least, [("Rule", "Limit", "Least", "At", "")]
    for rule, limit, neck in (
        ("width", fab.min_width, least.width),
        ("gap", fab.min_gap, least.gap),
        ("drill", fab.min_drill, least.drill),
        ("annular ring", fab.annular_ring, least.annular_ring),
    ):
        count = sum(each.rule == rule for each in copper.violations)
        state = f"MISSED in {count} place{'s' * (count > 1)}" if count else "ok"
        rows.append(
            (rule, mm(limit), *((mm(neck.size), place(neck.place), state) if neck else ("none", "", "")))
        )
    return list(rows)


def _substrate_rows(found: Sequence[OnSubstrate]) -> Rows:
    """A column for each substrate."""
    names = sorted({name for each in found if each.design for name in each.design.dimensions})
    columns = [dict(_substrate_facts(each, names)) for each in found]
    labels = dict.fromkeys(label for column in sorted(columns, key=len, reverse=True) for label in column)
    return [(label, *(column.get(label, "-") for column in columns)) for label in labels]


def _substrate_facts(each: OnSubstrate, dimensions: Sequence[str]) -> Iterator[tuple[str, str]]:
    design = each.design
    yield "", each.laminate.name
    yield "Verdict", "cannot be built" if each.lines is None else "ok" if each.met else "MISSED"
    yield "εr, height", f"{each.er:.4g}, {mm(each.laminate.height)}"
    yield "Surface", finish_title(each.laminate) + (", under mask" if each.laminate.mask else ", no mask")
    if design:
        seen = design.verdict.figures
        yield "Layout", f"{design.topology}, order {design.order}"
        yield "Size", f"{seen.size[0] * 1e3:.1f} × {seen.size[1] * 1e3:.1f} mm"
        for name in dimensions:
            value = design.dimensions.get(name)
            yield name, "-" if value is None else dimension_text(name, value)
        for name, size in (("width", seen.least_width), ("gap", seen.least_gap)):
            yield f"Least {name}", mm(size) if size else "none"
        yield "Mid-band loss", f"{seen.insertion_loss:.2f} dB"
    if each.band:
        yield from _band_facts(each.band, is_own=design is not None)
    if each.requirements:
        yield "Worst requirement", outcome(each.requirements)
    for limit in sorted(each.lines.limits if each.lines else (), key=lambda limit: limit.name):
        yield limit.name[0].upper() + limit.name[1:], hz(limit.frequency, 3)
    if each.box:
        yield "First box resonance", hz((*each.box.within, each.box.first_above)[0].frequency)
    if each.yield_fraction is not None:
        yield "Yield", share(each.yield_fraction, 1 if each.study else 0)


def _band_facts(band: Band, is_own: bool) -> Iterator[tuple[str, str]]:
    edges = (", " if band.response == "multiplexer" else " to ").join(
        hz(edge) if edge else "?" for edge in band.edges
    )
    yield "3 dB band", f"{_KINDS[band.response]} {edges}" if band.response else "no edge found"
    if not is_own:
        yield "Band moves", percent(band.shift)
        yield "Least loss", f"{band.loss:.2f} dB"
        yield "By the", band.model


def _lines(copper: Copper, found: Sequence[OnSubstrate]) -> str:
    columns: list[tuple[str, Lines]] = [(each.laminate.name, each.lines) for each in found if each.lines]
    rows = [("", "From", "Width", "Length", "Gap", *(name for name, _ in columns))]
    for k, run in enumerate(copper.runs[:_MOST_ROWS]):
        rows.append((str(k + 1), *_run_cells(run), *(_line_cell(lines.facts[k]) for _, lines in columns)))
    frequency = columns[0][1].frequency if columns else None
    title = "Straight lines" + (f", at {hz(frequency)}" if frequency else "")
    if any(facts.modes for _, lines in columns for facts in lines.facts):
        title += " (even / odd impedance in brackets)"
    return "\n".join([_titled(title, list(rows)), *_more(len(copper.runs), "lines")])


def _run_cells(run: Run) -> tuple[str, ...]:
    return place(run.start), mm(run.width), mm(run.length), mm(run.gap) if run.gap else ""


def _line_cell(facts: LineFacts) -> str:
    length = f"λ/4 at {hz(facts.quarter_wave, 3)}" if facts.degrees is None else f"{facts.degrees:.1f}°"
    return f"{facts.z0:.1f} Ω, {length}" + (
        f" ({facts.modes[0]:.1f} / {facts.modes[1]:.1f})" if facts.modes else ""
    )
