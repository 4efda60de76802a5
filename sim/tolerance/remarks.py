"""What holds a yield down, in plain words."""

import numpy as np

from stripwright.base.errors import UnrealisableError
from stripwright.base.printing import hz
from stripwright.sim.judging.requirements import Requirement
from stripwright.sim.tolerance.batch import Batch
from stripwright.sim.tolerance.corners import by_harm
from stripwright.sim.tolerance.study import Cause

GOOD_YIELD, POOR_YIELD = 0.9, 0.5
_TIGHT_RIPPLE = 0.2  # as S11/S21: under 0.17 dB
_TOO_FAR = 0.15  # of the bandwidth
_REMEDIES: dict[Cause, str] = {
    "er": "The laminate's εr does most harm; a tighter laminate, or a sheet measured with calibrate, helps.",
    "height": "The laminate's height does most harm; use a sheet that is held to a smaller share of it.",
    "etch": "Etching does most harm; a thicker laminate has wider strips and gaps, or use a finer process.",
    "copper": "The copper's thickness does most harm; use thinner copper, or wider gaps.",
    "mask": (
        "The solder mask's thickness does most harm; leave it off the lines, "
        "or state a tighter mask_tolerance."
    ),
    "vias": "The position of the vias does most harm; use a finer process, or a topology with no vias.",
    "capacitors": "The capacitors do most harm; buy a tighter grade, and give --capacitor-tolerance.",
    "inductors": "The coils do most harm; one that is wound by hand can be spread or squeezed into tune.",
    "resistors": "The resistors do most harm; they are taken to be within 1 %.",
    "bar_length": "The bars' lengths do most harm; the tuning screws take that out.",
    "bar_place": "The bars' places do most harm; a wider plate_spacing has wider gaps.",
    "temperature": (
        "Temperature does most harm; use a laminate whose Dk drifts less, such as ro3003 or tmm10i."
    ),
}


def remarks(batch: Batch, fraction: float, weakest: Requirement, cause: Cause | None) -> tuple[str, ...]:
    """`weakest` is the requirement that most boards miss, and `cause` the tolerance that does most harm."""
    if fraction < GOOD_YIELD and cause == "er" and (plain := cannot_hold(batch)):
        return (plain,)
    if not all(each.met for each in batch.nominal):
        return ("Even the nominal board misses the specification; put that right first.",)
    if not cause:
        return ()
    found = [f"Most boards that fail miss the {weakest.name}. {_REMEDIES[cause]}"]
    if fraction < GOOD_YIELD and weakest.kind == "ripple" and batch.spec.epsilon < _TIGHT_RIPPLE:
        found.append(
            "Few boards hold so small a ripple. If the match is what matters, ask for a `return_loss` alone."
        )
    return tuple(found)


def estimated_remarks(batch: Batch) -> tuple[str, ...]:
    """On the quick estimate."""
    cause = by_harm(batch)[0][0] if batch.estimated_yield < 1 and batch.variables else None
    return remarks(batch, batch.estimated_yield, batch.nominal[batch.failures.sum(axis=0).argmax()], cause)


def no_yield(error: UnrealisableError) -> str:
    return (
        f"no yield can be given: within the tolerances, {error.cause}. "
        "Raise min_gap and min_width, or state the process's own etch_tolerance and via_tolerance."
    )


def cannot_hold(batch: Batch) -> str | None:
    """When the spread of εr alone moves a band by much of its width, and so breaks the specification."""
    spec, laminate = batch.spec, batch.laminate
    if spec.response not in ("bandpass", "bandstop") or not laminate.er_tolerance:
        return None
    ends = np.outer([-1.0, 1.0], [each.cause == "er" for each in batch.variables])
    shift = max(abs(batch.moved_by(x) or 0.0) for x in ends)
    if shift < _TOO_FAR * spec.fractional_bandwidth:
        return None
    if all(each.met for x in ends for each in batch.judged(x)):
        return None
    name = f"FR-4 ({laminate.name})" if laminate.name.startswith("fr4") else f"The laminate ({laminate.name})"
    is_loose = laminate.er_tolerance > 0.025 * laminate.er
    other = "a microwave laminate such as ro4350b" if is_loose else "a laminate with a tighter εr"
    moved, width = hz(shift * spec.centre, 2), hz(spec.passband[1] - spec.passband[0], 3)
    return (
        f"{name} cannot hold this design: its εr of {laminate.er:.3g} ±{laminate.er_tolerance:.2g} moves the "
        f"band by up to {moved} either way, and the band is only {width} wide. Use {other}; or widen the "
        "band; or measure a first board with `calibrate`, and make the next from the same sheet."
    )
