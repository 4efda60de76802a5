"""The report's section on the coupon as it is ordered, and on the current in it."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, replace

from stripwright.base.arrays import loss_db
from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.model import Board
from stripwright.show.report.chart import CHANNELS, GREY, ORANGE, Chart, Trace
from stripwright.show.report.currents import current_map
from stripwright.show.report.sweeps import KEPT, worst_of
from stripwright.sim.fullwave.currents import Currents
from stripwright.sim.judging.requirements import Requirement

_LEFT_OUT = (
    "The solver takes the coupon's lands, feeds, rails and vias from launch to launch. "
    "It leaves out the connector itself: its pin and the solder on it, its legs, its flange, and "
    "the step from coax. It also leaves out the board's edge, the strip of mask over each feed, and a buried "
    "feed's via."
)


@dataclass(frozen=True)
class OrderedSection:
    headline: str
    method: str
    requirements: tuple[Requirement, ...]
    charts: list[Chart]
    pictures: list[tuple[str, str]]  # addresses, and what each shows


def ordered_section(
    design: BuiltFilter, board: Board, currents: Mapping[str, Currents], charts: list[Chart]
) -> OrderedSection:
    """`charts` are the design's own, whose axes and limits these share."""
    pictures = [
        ("data:image/svg+xml;base64," + base64.b64encode(current_map(board, each).svg()).decode(), words)
        for words, each in currents.items()
    ]
    if not design.coupon:
        why = (
            "The ports are in the walls, so the coupon's launches are not modelled."
            if board.walls
            else "The coupon could not be solved."
        )
        return OrderedSection(why, "", (), [], pictures)
    sweep, rows, own = design.coupon.sweep.loaded(design.spec), design.verdict.coupon, []
    passed = [-seen.insertion_loss for seen in sweep.channels]
    for chart, curves, colours, kinds in zip(
        charts,
        (passed, [-loss_db(sweep.s[:, 0, 0])]),
        ((*CHANNELS, *KEPT), (ORANGE,)),
        (("reject", "max_loss"), ("return_loss",)),
        strict=False,
    ):
        labels = [f" {trace.label}" * (len(curves) > 1) for trace in chart.traces[-len(curves) :]]
        traces = (
            *(
                replace(trace, label=f"without launches{label}", colour=GREY, dashed=True)
                for trace, label in zip(chart.traces[-len(curves) :], labels, strict=True)
            ),
            *(
                Trace(f"coupon{label}", sweep.frequencies, curve, colour)
                for label, curve, colour in zip(labels, curves, colours, strict=False)
            ),
        )
        worst = tuple(worst_of(each) for each in rows if each.kind in kinds)
        own.append(
            replace(
                chart, key=f"coupon-{chart.key}", caption="From launch to launch.", traces=traces, worst=worst
            )
        )
    missed = [each.name for each in rows if not each.met]
    headline = (
        f"The coupon misses the {' and the '.join(missed)}."
        if missed
        else "The coupon meets each requirement."
    )
    return OrderedSection(headline, _LEFT_OUT, rows, own, pictures)
