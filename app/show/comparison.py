"""Every topology that fits a specification, side by side."""

from typing import Any

from stripwright.base.printing import hz, mm, table
from stripwright.engine.comparison import Ranking
from stripwright.engine.design import BuiltFilter
from stripwright.show.results import dimensions_to_json, verdict_to_json
from stripwright.show.summary import yield_words

_MODELS = {"circuit": "circuit", "em": "full wave"}
HEAD = (
    "Topology",
    "Order",
    "Verdict",
    "Yield",
    "Size, mm",
    "Loss: middle, edge",
    "Least margin",
    "Spurious",
    "Tightest gap",
    "Vias",
)


def comparison_text(comparison: Ranking) -> str:

    lines = [table([HEAD, *map(comparison_row, comparison.designs)]), ""]
    lines += [f"{each.topology}: {miss}" for each in comparison.designs for miss in each.verdict.misses]
    lines += [f"{name}: {reason}" for name, reason in comparison.refusals.items()]
    return "\n".join([*lines, comparison.reason])


def comparison_row(design: BuiltFilter) -> tuple[str, ...]:
    seen = design.verdict.figures
    tightest = min(design.verdict.requirements, key=lambda each: each.room)
    return (
        design.topology,
        str(design.order),
        f"{'met' if design.met else 'not met'}, {_MODELS[design.verdict.model]}",
        yield_words(design.verdict.yield_fraction),
        f"{seen.size[0] * 1e3:.1f} × {seen.size[1] * 1e3:.1f}",
        f"{seen.insertion_loss:.2f}, {max(seen.edge_losses):.2f} dB",
        f"{tightest.margin:+.2f} {tightest.unit}, {tightest.name.split(' at ')[0].split(' from ')[0]}",
        hz(seen.spurious[0], 3) if seen.spurious else "none",
        mm(seen.least_gap) if seen.least_gap else "none",
        str(len(design.board.artwork.vias)),
    )


def comparison_json(comparison: Ranking) -> dict[str, Any]:

    rows: list[dict[str, Any]] = []
    for design in comparison.designs:
        shown = {
            "topology": design.topology,
            "order": design.order,
            "dimensions": dimensions_to_json(design.dimensions),
            "verdict": verdict_to_json(design.verdict),
        }
        rows.append(
            {
                **shown,
                "built": True,
                "met": design.met,
                "yield": design.verdict.yield_fraction,
                "vias": len(design.board.artwork.vias),
            }
        )
    rows += [
        {"topology": name, "built": False, "met": False, "reason": why}
        for name, why in comparison.refusals.items()
    ]
    return {"best": comparison.designs[0].topology, "reason": comparison.reason, "topologies": rows}
