"""A finished design in an enclosure that it was not tuned for."""

from collections.abc import Callable
from dataclasses import replace

from threadpoolctl import threadpool_limits

from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.boxing import remade
from stripwright.sim.circuit.layout import Layout
from stripwright.sim.judging.drawn import Drawn
from stripwright.sim.judging.solved import solved_against
from stripwright.sim.judging.verdict import judge
from stripwright.sim.judging.wide_sweep import wide_sweep
from stripwright.substrates.model import Substrate
from stripwright.substrates.stack import OPEN_SKY, Enclosure


def pinned(design: BuiltFilter, laminate: Substrate) -> Layout | Drawn:
    """A layout places its feeds to suit its laminate and its surroundings. This keeps its parts."""
    if isinstance(own := design.layout, Drawn):
        return own.on(laminate)
    drawn, modelled = own.parts(design.dimensions), own.parts(design.equivalent)
    topology = replace(own.topology, place=lambda _, sizes: modelled if sizes == design.equivalent else drawn)
    return Layout(topology, own.frame).on(laminate)


def solved_in(design: BuiltFilter, enclosure: Enclosure | None, say: Callable[[str], None]) -> BuiltFilter:
    """The same copper, judged by the full-wave solver. None keeps its own enclosure."""
    spec, board = design.spec, remade(design.board, None, enclosure)
    if enclosure:
        name = board.substrate.name + (" in the open" if enclosure == OPEN_SKY else " in this enclosure")
        board = replace(board, substrate=replace(board.substrate, name=name))
    layout = pinned(design, board.substrate)
    say(f"solving on {board.substrate.name}")
    solved, sweep = solved_against(board, spec, design.order)
    with threadpool_limits(1):
        circuit = wide_sweep(layout, design.dimensions) if isinstance(layout, Layout) else None
        verdict = judge(layout, design.dimensions, board, "em", sweep, circuit or sweep, design.margin)
    verdict = replace(
        verdict, warnings=(*verdict.warnings, *solved.warnings), mesh_error=solved.near.plan.error
    )
    return replace(
        design,
        layout=layout,
        board=board,
        verdict=verdict,
        circuit=circuit,
        full_wave=sweep,
        coupon=None,
        meshings=solved.meshings,
    )
