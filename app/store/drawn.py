"""What a design file holds of copper that was drawn by somebody else: how it was, and where it came from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.file import board_from_json, board_to_json
from stripwright.layout.board.placement import Placement
from stripwright.layout.topologies.contract import Frame
from stripwright.sim.judging.drawn import Drawn
from stripwright.store.values import sweep_from_json, sweep_to_json

_FLAGS = ("is_mirrored", "y_runs_down", "is_cut_out")


def drawn_to_json(drawn: Drawn, design: BuiltFilter) -> dict[str, Any]:
    placement = design.board.placement
    before = board_to_json(replace(design.board, artwork=drawn.before), design.spec.centre)
    return {
        "values": dict(design.dimensions),
        "like": drawn.like or None,
        "origin_m": [placement.origin.real, placement.origin.imag],
        "turn": [placement.turn.real, placement.turn.imag],
        **{flag: bool(getattr(placement, flag)) for flag in _FLAGS},
        "polygons": before["polygons"],
        "vias": before["vias"],
        "full_wave": sweep_to_json(drawn.response),
    }


def drawn_from_json(content: Mapping[str, Any], frame: Frame) -> tuple[Drawn, dict[str, float], Placement]:
    """With the values of the function that drew it, if one did."""
    own = content["drawn"]
    before = board_from_json({**content["board"], "polygons": own["polygons"], "vias": own["vias"]})
    placement = Placement(
        complex(*own["origin_m"]), complex(*own["turn"]), *(bool(own[flag]) for flag in _FLAGS)
    )
    drawn = Drawn(frame, before.artwork, sweep_from_json(own, len(before.ports)), str(own["like"] or ""))
    return drawn, {str(name): float(value) for name, value in own["values"].items()}, placement
