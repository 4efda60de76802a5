"""Changes to a specification that would cure a miss or a poor yield. Each is tried before it is named."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stripwright.base.errors import StripwrightError
from stripwright.base.node import Node
from stripwright.base.printing import mm, share
from stripwright.engine.design import BuiltFilter
from stripwright.engine.drafting import Method, Say, drafted
from stripwright.engine.pipeline import design
from stripwright.engine.surfaces import best_finish
from stripwright.sim.judging.box import enclosure_text, least_box
from stripwright.sim.judging.requirements import requirements
from stripwright.sim.tolerance.remarks import GOOD_YIELD
from stripwright.sim.tuning.advice import radiates
from stripwright.spec.job import Job
from stripwright.substrates.catalogue import families
from stripwright.substrates.library import read_substrate
from stripwright.substrates.model import Substrate
from stripwright.synth.coverage import mid_band

_NAMED = 2
_WORTH_NAMING = 0.05  # of yield
_LOW_LOSS = ("ro4350b", "ro3003")  # the first that loses much less is tried
_MUCH_LESS, _DENSE, _ANOTHER_HEIGHT = 0.6, "ro3010", 1.5


@dataclass(frozen=True)
class Change:
    line: str  # as the user would type it
    job: Job
    margin: str | None = None


@dataclass(frozen=True)
class Cure:
    line: str
    fraction: float
    loss: float  # at mid-band
    size: tuple[float, float]
    model: str

    def __str__(self) -> str:
        return (
            f"With {self.line} it is met and yields {share(self.fraction, 0)}, "
            f"with {self.loss:.2f} dB of loss, in {self.size[0] * 1e3:.1f} × {self.size[1] * 1e3:.1f} mm, "
            f"by the {self.model}."
        )


def cures(built: BuiltFilter, method: Method, say: Say) -> list[Cure]:
    """The best first. The circuit model tries them, unless only the solver sees what is wrong."""
    fraction = built.verdict.yield_fraction
    if method.tune == "none" or (built.met and (fraction is None or fraction >= GOOD_YIELD)):
        return []
    needs_solver, found = _only_the_solver_misses(built), []
    for change in filter(None, _against_leaks(built) if needs_solver else _likely(built, method)):
        say(f"trying {change.line}")
        own = replace(method, margin="auto") if change.margin else method
        try:
            found.append((_by_solver if needs_solver else _by_circuit)(change, own))
        except StripwrightError:
            continue
    least = (fraction or 0.0) + _WORTH_NAMING if built.met else 0.0
    better = (each for each in found if each and each.fraction >= least)
    return sorted(better, key=lambda each: (-round(each.fraction / _WORTH_NAMING), each.loss))[:_NAMED]


def _only_the_solver_misses(built: BuiltFilter) -> bool:
    missed = {each.kind for each in built.verdict.requirements if not each.met} - {"size", "yield"}
    if not missed or not built.full_wave:
        return False
    by_circuit = requirements(built.spec, built.lines.sweep(built.equivalent, built.wide.frequencies))
    return all(each.met for each in by_circuit)


def _by_circuit(change: Change, method: Method) -> Cure | None:
    draft = drafted(change.job, replace(method, tune="circuit"))
    own, spec = draft.best, change.job.specification
    if not own.is_met or own.overshoot > 1 or not own.stands_power or not own.keeps_the_rules:
        return None
    own = replace(own, batch=own.batch or draft.batch_of(own.layout, own.dimensions))
    if own.estimated_yield < (spec.min_yield or 0.0):
        return None
    loss = np.interp(mid_band(spec), own.sweep.frequencies, own.sweep.insertion_loss)
    return Cure(
        change.line, own.estimated_yield, float(loss), own.layout.size(own.dimensions), "circuit model"
    )


def _by_solver(change: Change, method: Method) -> Cure | None:
    verdict = design(change.job, replace(method, tune="em")).verdict
    seen, fraction = verdict.figures, verdict.yield_fraction or 0.0
    return (
        Cure(change.line, fraction, seen.insertion_loss, seen.size, "full-wave solver")
        if verdict.met
        else None
    )


def _likely(built: BuiltFilter, method: Method) -> Iterator[Change | None]:
    job, missed = built.job, {each.kind for each in built.verdict.requirements if not each.met} - {"yield"}
    if built.is_lumped:  # its laminate hardly matters
        yield (
            _of_order(built) if missed or method.seeks_yield(job) else Change("`--margin auto`", job, "auto")
        )
    elif "size" in missed:
        yield _on(job, _DENSE) if built.board.substrate.er < 6 else None
        yield _of_height(job, is_thicker=False)
    elif missed & {"max_loss", "mid_band_loss", "flatness"}:
        yield from (_of_height(job, is_thicker=True), _of_lower_loss(job), _of_finish(job))
    elif missed:
        yield from (_of_order(built), _of_height(job, is_thicker=False), _of_height(job, is_thicker=True))
    else:
        is_centred = method.seeks_yield(job)
        yield _of_order(built) if is_centred else Change("`--margin auto`", job, "auto")
        yield from (_of_height(job, is_thicker=True), _of_lower_loss(job))


def _against_leaks(built: BuiltFilter) -> Iterator[Change | None]:
    """What radiates is less on a thinner board, and stays in a box."""
    leaks = any(not each.met and not each.limit.is_of_passband for each in built.verdict.requirements)
    # What would clear a box's own resonance is worked out, and is in the verdict.
    if not built.board.walls and (leaks or radiates(built.verdict)):
        yield _of_height(built.job, is_thicker=False)
        box = least_box(built.board)
        yield Change(enclosure_text(box), replace(built.job, enclosure=box))


def _of_order(built: BuiltFilter) -> Change | None:
    """A free order has risen already."""
    if not built.spec.order:
        return None
    order = built.order + built.lines.topology.order_step
    return Change(f"`order: {order}`", replace(built.job, specification=replace(built.spec, order=order)))


def _sheet(name: str) -> Substrate:
    return read_substrate(Node(name), Path())


def _of_height(job: Job, is_thicker: bool) -> Change | None:
    """The next sheet that is sold and differs notably, or for figures of one's own another height."""
    assert job.substrate
    own, sign = job.substrate, 1 if is_thicker else -1
    for family in families().values():
        sheets = [family.sheet(label) for label in family.stock]
        if own.name in (each["name"] for each in sheets):
            others = [each for each in sheets if (each["height"] / own.height) ** sign > 1.2]
            name = min(others, key=lambda each: sign * each["height"])["name"] if others else None
            return name and Change(f"`substrate: {name}`", job.made(_sheet(name)))
    height = float(f"{own.height * _ANOTHER_HEIGHT**sign:.2g}")
    line = f"`height: {mm(height)}` in the substrate"
    return None if own.house else Change(line, job.made(own.with_height(height)))


def _on(job: Job, name: str) -> Change:
    """The sheet of that family that is nearest in height."""
    assert job.substrate
    family, height = families()[name], job.substrate.height
    name = family.sheet_name(
        min(family.stock, key=lambda label: abs(np.log(family.stock[label]["height"] / height)))
    )
    return Change(f"`substrate: {name}`", job.made(_sheet(name)))


def _of_lower_loss(job: Job) -> Change | None:
    assert job.substrate
    most = _MUCH_LESS * job.substrate.loss_tangent
    return next(
        (_on(job, name) for name in _LOW_LOSS if families()[name].figures["loss_tangent"] < most), None
    )


def _of_finish(job: Job) -> Change | None:
    assert job.substrate
    best = best_finish(job.substrate, job.fab)
    other = replace(job, substrate=replace(job.substrate, finish=best).settled())
    return (
        Change(f"`finish: {best}` in the substrate", other)
        if job.substrate.stack.plated and best != job.substrate.finish
        else None
    )
