"""The fields of every form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources

from stripwright.layout.export.settings import DXF_UNITS, DXF_VERSIONS
from stripwright.layout.topologies.registry import names
from stripwright.show.titles import laminate_titles
from stripwright.spec.keys.names import APPROXIMATIONS
from stripwright.substrates.catalogue import profiles
from stripwright.substrates.finishes import FINISHES
from stripwright.synth.component import COMPONENTS
from stripwright.workbench.document.fields import OWN_FIGURES
from stripwright.workbench.state import Json, State


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    hint: str = ""  # what an empty one means, or an example
    options: Mapping[str, str] = field(default_factory=dict)  # titles by their values
    is_tick: bool = False
    wanted: str = ""  # what to say when it is empty, and must not be
    # As it is shown:
    value: str = ""
    action: Json = field(default_factory=dict)
    fault: str = ""
    can_go: bool = False


def filled(form: str, fields: Iterable[Field], state: State) -> list[Field]:
    """One of the forms that are not the specification."""
    named = ((f"{form}.{each.name}", each) for each in fields)
    return [
        replace(each, name=name, value=state.setting(name), action={"do": "set_setting", "name": name})
        for name, each in named
    ]


@cache
def examples() -> dict[str, str]:
    files = sorted(resources.files("stripwright.examples").iterdir(), key=lambda file: file.name)
    texts = {
        file.name.removesuffix(".yaml"): file.read_text("utf-8")
        for file in files
        if file.name.endswith(".yaml")
    }
    return {name: text if "\nname:" in text else f"{text}name: {name}\n" for name, text in texts.items()}


def _own(values: Iterable[str]) -> dict[str, str]:
    return {value: value for value in values}


_KINDS = {"lowpass": "low-pass", "highpass": "high-pass", "bandpass": "band-pass"}
_LAMINATES = laminate_titles()
_PROCESSES = {name: profile.title for name, profile in profiles().items()}
_ORDER = Field(
    "order", "Order", "as few as will do", wanted="Give an order, or a rejection for it to follow from."
)
_PASSBAND = Field(
    "passband", "Passband", "such as 2.35 to 2.55 GHz", wanted="Type the passband, or its one edge."
)
_FIGURES = (
    Field("er", "Permittivity", "such as 3.66"),
    Field("height", "Height", "such as 0.508 mm"),
    Field("loss_tangent", "Loss tangent", "such as 0.0037"),
)

KIND = Field(
    "response",
    "Kind",
    "choose…",
    _KINDS
    | {"bandstop": "band-stop", "multiplexer": "diplexer or triplexer"}
    | {own: own.replace("-", " ") for own in COMPONENTS},
    wanted="Choose the kind of filter.",
)
REJECTION = Field("reject", "Rejection", "such as 30 dB at 2 GHz")
FILTER = _PASSBAND, REJECTION, _ORDER
CHANNEL = Field("response", "Kind", "none", _KINDS, wanted="Choose this channel's kind."), *FILTER
ISOLATION = Field("isolation", "Isolation", "20 dB")
OF_COMPONENTS = (
    Field("ways", "Ways", "2", _own(["2", "4", "8"])),
    Field("split", "Split", "equal"),
    Field("phase", "Phase", "90 deg", _own(["90 deg", "180 deg"])),
    Field("coupling", "Coupling", "such as 20 dB", wanted="Type the coupling."),
    Field("load", "Load", "20-15j ohm, or a file's name", wanted="Type the load's impedance."),
    Field("balance", "Balance", "1 dB"),
    Field("phase_balance", "Phase balance", "such as 3 deg"),
    Field("isolation", "Isolation", "such as 20 dB"),
    Field("directivity", "Directivity", "10 dB"),
)
LIMITS = (
    Field("return_loss", "Return loss", "such as 15 dB"),
    Field("ripple", "Ripple", "such as 0.1 dB"),
    Field("max_loss", "Insertion loss", "any"),
    Field("flatness", "Flatness", "any"),
)
LAMINATE = Field(
    "substrate.base", "Laminate", "choose…", _LAMINATES | {OWN_FIGURES: "custom"}, wanted="Choose a laminate."
)
FIGURES = tuple(replace(each, name=f"substrate.{each.name}") for each in _FIGURES)
BOARD = (
    Field("substrate.copper", "Copper", "such as 2 oz"),
    Field("substrate.mask", "Solder mask", "none", {"typical": "typical"}),
    Field(
        "substrate.finish",
        "Finish",
        "the process's usual",
        {name: each.title for name, each in FINISHES.items()},
    ),
    Field("fab.base", "Process", "the usual", _PROCESSES),
    Field("max_size", "Largest size", "such as 45 x 25 mm"),
    Field("min_yield", "Least yield", "such as 90 %"),
)
SHAPE = (
    Field("topology", "Topology", "the best", _own(name for name in names() if name != "multiplexer")),
    Field("minimise", "Choose for", "the best yield", {"size": "the least size", "loss": "the least loss"}),
    Field("ports", "Ports", "anywhere", {"in-line": "in line"}),
)
ENCLOSURE = (
    Field("enclosure.lid", "Lid height", "no lid"),
    Field("enclosure.length", "Inner length", "no walls"),
    Field("enclosure.width", "Inner width", "no walls"),
    Field("pour.gap", "Gap to a pour", "no pour"),
)
MORE = (
    Field("name", "Name", "for the files"),
    Field("approximation", "Approximation", "chebyshev", _own(APPROXIMATIONS)),
    Field("zeros", "Zeros", "frequencies, or auto"),
    Field("impedance", "Impedance", "50 ohm"),
    Field("vswr", "VSWR", "such as 1.5"),
    Field("group_delay", "Delay variation", "such as 2 ns"),
    Field("temperature", "Temperature", "such as -40 C to 85 C"),
    Field("power", "Power", "such as 10 W"),
    Field("avoid", "Avoid", "vias, parts"),
    Field("parts.package", "Parts' size", "such as 0603"),
    Field("parts.series", "Parts' series", "such as E12"),
    Field("parts.library", "Parts' library", "name it, then drop its files"),
)

_MODELS = {"auto": "full wave", "em": "full wave only", "circuit": "circuit", "none": "first cut"}
METHOD = (
    Field("tune", "Model", options=_MODELS),
    Field("margin", "Margin", "default", {"usual": "usual", "auto": "for yield"}),
)
CURRENTS = (Field("frequency", "Frequency", "mid-band"),)
CHECK = (
    Field("substrate", "On laminate", "its own", _LAMINATES),
    Field("fab", "By process", "its own", _PROCESSES),
    Field("lid", "Lid height", "as it was built"),
    Field("length", "Inner length", "no walls"),
    Field("width", "Inner width", "no walls"),
)
MASKS = (
    Field("etch", "Etch allowance", "the laminate's"),
    Field("dxf_unit", "DXF unit", "mm", _own(list(DXF_UNITS)[1:])),
    Field("dxf_version", "DXF version", DXF_VERSIONS[0], _own(DXF_VERSIONS[1:])),
    Field("negative", "Negative", is_tick=True),
    Field("mirror", "Mirrored", is_tick=True),
)
COUPON = (
    Field("kicad", "KiCad", "7 and later", _own(["6"])),
    Field("layers", "Coupon layers", "as the stack", _own(["2", "4"])),
    Field("through_line", "A through line on the coupon", is_tick=True),
)
EXPORT = *MASKS, *COUPON
SWEEP = (
    Field("start", "Start", "such as 2 GHz"),
    Field("stop", "Stop", "such as 3 GHz"),
    Field("currents", "Current at", "not drawn"),
    Field("laminate", "On the specification's laminate, and in its enclosure", is_tick=True),
)
MOVES = (
    Field("most", "Largest move", "any, or such as 0.3 mm"),
    Field("hold", "Hold still", "x0,y0,x1,y1; … in mm"),
    Field("like", "Drawn for", "this laminate, or another's name"),
)
_PLACES = Field("ports", "Ports", "x,y; x,y in mm"), Field("join", "Join gaps up to", "such as 5 um")
OF_A_PCB = (
    Field("footprint", "Footprint", "such as FL1"),
    Field("region", "Region", "x0,y0,x1,y1 in mm"),
    Field("files", "Files", "such as L2.art=inner1"),
    Field("parts", "Parts", "C3=1.5pF; U1=open"),
    Field("mask", "Solder mask", "as in the file", {"all": "over all the filter", "none": "over none of it"}),
    Field("ignore", "Ignore at", "x,y; x,y in mm"),
    *_PLACES,
)
OF_A_DRAWING = (
    Field("layer", "Copper layer", "the only one"),
    Field("drill_layer", "Drill layer", "a name, or none"),
    Field("unit", "Unit", "as in the file"),
    Field("cell", "Cell", "of a GDS"),
    *_PLACES,
)
MEASURED_PORTS = (Field("ports", "Measured ports", "such as 1,2"),)

# What the calculator is given, by what it is to find.
WAYS = {
    "": (Field("z0", "Impedance", "such as 50 ohm"),),
    "line": (Field("width", "Width", "such as 1.1 mm"),),
    "pair": (
        Field("zeven", "Even-mode impedance", "such as 60 ohm"),
        Field("zodd", "Odd-mode impedance", "such as 42 ohm"),
    ),
    "modes": (Field("width", "Width", "such as 1.1 mm"), Field("gap", "Gap", "such as 0.3 mm")),
}
_FOUND = {"line": "a line's impedance", "pair": "a pair's width and gap", "modes": "a pair's impedances"}
WAY = Field("way", "Find", "a line's width", _FOUND)
LINE_LAMINATE = Field("laminate", "Laminate", "the specification's", _LAMINATES | {OWN_FIGURES: "custom"})
LINE_FIGURES = *_FIGURES, Field("copper", "Copper", "35 um")
LINE = (
    Field("frequency", "Frequency", "such as 2.4 GHz"),
    Field("angle", "Electrical length", "such as 90 deg"),
    Field("lid", "Lid height", "no lid"),
    Field("ground_gap", "Gap to a pour", "no pour"),
)
