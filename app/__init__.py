"""Turns a microwave filter specification into microstrip artwork.

    design = stripwright.build("wifi.yaml")
    print(design)
    design.write("wifi")

The names of `__all__` are public, with the attributes that docs/python.md lists. Every submodule is internal.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "BarFilter",
    "Branch",
    "Calibration",
    "Check",
    "Comparison",
    "CoupledLines",
    "Design",
    "Drawing",
    "Figures",
    "IdealLines",
    "InputError",
    "Ladder",
    "LumpedMultiplexer",
    "Microstrip",
    "Mode",
    "Requirement",
    "Section",
    "StripwrightError",
    "Synthesis",
    "TransferFunction",
    "UnrealisableError",
    "Verdict",
    "YieldStudy",
    "__version__",
    "build",
    "build_bars",
    "calibrate",
    "check",
    "compare",
    "coupled_lines",
    "microstrip",
    "read_design",
    "simulate",
    "synthesize",
    "synthesize_component",
    "synthesize_multiplexer",
    "tune",
]

__version__: str

# This file runs on every import of a submodule, so each name is imported only when it is asked for.
_HOMES = {
    "api.bars": ("BarFilter",),
    "api.building": ("Comparison", "build", "build_bars", "compare"),
    "api.calibrating": ("Calibration", "calibrate"),
    "api.checking": ("Check", "check"),
    "api.design": ("Design", "read_design"),
    "api.drawing": ("Drawing",),
    "api.lines": ("CoupledLines", "Microstrip", "Mode", "coupled_lines", "microstrip"),
    "api.simulating": ("simulate",),
    "api.synthesis": (
        "IdealLines",
        "Synthesis",
        "synthesize",
        "synthesize_component",
        "synthesize_multiplexer",
    ),
    "api.tuning": ("tune",),
    "base.errors": ("InputError", "StripwrightError", "UnrealisableError"),
    "sim.judging.figures": ("Figures",),
    "sim.judging.requirements": ("Requirement",),
    "sim.judging.verdict": ("Verdict",),
    "sim.tolerance.study": ("YieldStudy",),
    "synth.ladder": ("Branch", "Ladder"),
    "synth.multiplexer": ("LumpedMultiplexer",),
    "synth.networks.network": ("Section",),
    "synth.transfer": ("TransferFunction",),
}

if TYPE_CHECKING:
    from stripwright.api.bars import BarFilter
    from stripwright.api.building import Comparison, build, build_bars, compare
    from stripwright.api.calibrating import Calibration, calibrate
    from stripwright.api.checking import Check, check
    from stripwright.api.design import Design, read_design
    from stripwright.api.drawing import Drawing
    from stripwright.api.lines import CoupledLines, Microstrip, Mode, coupled_lines, microstrip
    from stripwright.api.simulating import simulate
    from stripwright.api.synthesis import (
        IdealLines,
        Synthesis,
        synthesize,
        synthesize_component,
        synthesize_multiplexer,
    )
    from stripwright.api.tuning import tune
    from stripwright.base.errors import InputError, StripwrightError, UnrealisableError
    from stripwright.sim.judging.figures import Figures
    from stripwright.sim.judging.requirements import Requirement
    from stripwright.sim.judging.verdict import Verdict
    from stripwright.sim.tolerance.study import YieldStudy
    from stripwright.synth.ladder import Branch, Ladder
    from stripwright.synth.multiplexer import LumpedMultiplexer
    from stripwright.synth.networks.network import Section
    from stripwright.synth.transfer import TransferFunction
else:  # hidden from type checkers, which would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version(__name__)
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
