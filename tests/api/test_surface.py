"""The public names are promised. This list, and the one in docs/python.md, may only grow."""

import ast
import dataclasses
import inspect
import pkgutil
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import stripwright
from support.designs import ROOT

CALLS = {
    "build": "spec * tune margin substrate fab executor progress keys",
    "build_bars": "spec * tune margin keys",
    "compare": "spec * tune margin substrate fab executor progress keys",
    "read_design": "path",
    "check": "source * substrate fab with_yield trials seed capacitor_tolerance em_corners executor "
    "layer drill_layer unit cell frequency start stop ports solve progress files parts mask ignore",
    "calibrate": "source measured * substrate etch refine output progress files parts mask ignore "
    "measured_ports layer drill_layer unit cell join",
    "tune": "source spec * start stop bounds substrate like fab enclosure name most hold margin "
    "ports footprint region files parts mask ignore layer drill_layer unit cell join progress",
    "Drawing.line": "path width",
    "Drawing.stub": "at direction length width",
    "Drawing.bend": "centre radius start stop width",
    "Drawing.fan": "at direction length width angle",
    "Check.plot": "self path * force",
    "Calibration.write": "self path plot * force",
    "synthesize": "spec * equal_terminations stagger e_series inductor_q capacitor_q keys",
    "synthesize_multiplexer": "spec * e_series inductor_q capacitor_q keys",
    "synthesize_component": "spec * keys",
    "microstrip": "substrate frequency * z0 width method",
    "coupled_lines": "substrate frequency * zeven zodd width gap",
    "simulate": "source frequencies * substrate refine impedance ports layer drill_layer unit cell progress "
    "files parts mask ignore",
    "Design.write": "self folder formats * kicad etch negative mirror "
    "dxf_version dxf_unit through_line layers force",
    "Design.with_yield": "self trials seed * capacitor_tolerance executor",
    "BarFilter.write": "self folder * force",
    "BarFilter.with_yield": "self trials seed",
    "Ladder.to_skrf": "self frequencies",
    "IdealLines.to_skrf": "self frequencies",
}
ATTRIBUTES = {
    "Design": "name topology order met verdict dimensions notes network tolerance write with_yield",
    "Drawing": "copper ports vias parts line stub bend fan",
    "BarFilter": "name order met verdict dimensions network tolerance write with_yield",
    "Verdict": "met model requirements coupon misses warnings figures fallback yield_fraction yield_remarks "
    "mesh_error",
    "Requirement": "name kind asked predicted margin unit at met",
    "Figures": "ripple_edges half_power_edges insertion_loss edge_losses flatness size least_width least_gap",
    "YieldStudy": "fraction interval trials passed seed remarks",
    "Check": "met misses warnings yields to_json plot",
    "Calibration": "er height loss_tangent etch substrate warnings unexplained parts changes write",
    "Comparison": "designs refusals reason",
    "Synthesis": "order fractional_order epsilon g normalised transfer ladder met lines netlist "
    "coupling_matrix",
    "LumpedMultiplexer": "channels met netlist response",
    "TransferFunction": "poles zeros log10_gain numerator denominator",
    "Ladder": "branches source load to_skrf",
    "Branch": "position henry farad resonator ohms siemens",
    "IdealLines": "sections couplings external_q ladder to_skrf",
    "Section": "kind degrees at_hz z0 zeven zodd farad",
    "Mode": "z0 eeff conductor_loss dielectric_loss unloaded_q",
    "Microstrip": "width wavelength open_end warnings",
    "CoupledLines": "width gap even odd wavelength warnings",
}
ERRORS = ("StripwrightError", "InputError", "UnrealisableError")


def test_the_names():
    promised = {*(name.partition(".")[0] for name in CALLS), *ATTRIBUTES, *ERRORS, "__version__"}
    assert set(stripwright.__all__) == set(dir(stripwright)) == promised
    assert stripwright.__version__ == version("stripwright")
    assert all(issubclass(getattr(stripwright, name), stripwright.StripwrightError) for name in ERRORS)
    assert not hasattr(stripwright, "biuld")


def test_no_submodule_can_hide_a_name():
    folders = {"base", "synth", "substrates", "layout", "sim", "bars"}
    modules = {found.name for found in pkgutil.iter_modules(stripwright.__path__)}
    assert not (folders | modules) & set(stripwright.__all__)


def test_type_checkers_are_given_every_name():
    tree = ast.parse(Path(stripwright.__file__).read_text("utf-8"))
    imports = [
        node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.module != "typing"
    ]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    assert homes == {
        name: getattr(stripwright, name).__module__ for name in stripwright.__all__ if name[0] != "_"
    }


@pytest.mark.parametrize("name", CALLS)
def test_the_arguments(name):
    owner, _, method = name.partition(".")
    call = getattr(getattr(stripwright, owner), method) if method else getattr(stripwright, owner)
    by_place, _, by_name = (part.split() for part in CALLS[name].partition("*"))
    parameters = list(inspect.signature(call).parameters)
    assert parameters[: len(by_place)] == by_place and set(by_name) <= set(parameters)


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_the_attributes_exist_and_are_those_in_the_manual(name):
    kind, promised = getattr(stripwright, name), set(ATTRIBUTES[name].split())
    assert promised <= {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    (row,) = re.findall(rf"^\| `{name}` \|(.*)", manual, re.MULTILINE)
    assert set(re.findall(r"`\.(\w+)", row)) == promised


@pytest.mark.parametrize(
    ("use", "unloaded"),
    [
        ("stripwright.InputError", "numpy click yaml"),
        ("stripwright.microstrip('ro4350b-20mil', 2e9, z0=50)", "scipy.optimize shapely skrf matplotlib"),
    ],
)
def test_only_what_is_used_is_imported(use, unloaded):
    code = f"import sys, stripwright; {use}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not set(loaded.split()) & set(unloaded.split())
