"""The line calculator. It answers as its fields are typed, and needs no filter."""

from functools import lru_cache
from pathlib import Path

from markupsafe import Markup

from stripwright.base import units
from stripwright.base.errors import InputError, StripwrightError
from stripwright.base.node import as_node
from stripwright.engine.line import calculate
from stripwright.show.line import line_rows
from stripwright.show.report.section import section_of
from stripwright.substrates.library import read_substrate
from stripwright.substrates.stack import Enclosure
from stripwright.substrates.stack_keys import enclosed
from stripwright.workbench.document.fields import OWN_FIGURES
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.views import forms
from stripwright.workbench.views.scene import Scene
from stripwright.workbench.views.templates import fragment

_PARSERS = {"frequency": units.parse_frequency, "angle": units.parse_angle}
_PARSERS |= dict.fromkeys(("z0", "zeven", "zodd"), units.parse_impedance)
_OPTIONAL = ("laminate", "way", "copper", "loss_tangent", "angle", "lid", "ground_gap")


def calculator(scene: Scene) -> Markup:
    """Only the fields that count are shown, so nothing that is seen is ignored."""
    state, form = scene.state, scene.state.form("line")
    figures = forms.LINE_FIGURES * (form.get("laminate") == OWN_FIGURES)
    fields = forms.WAY, *forms.WAYS.get(form.get("way", ""), ()), *forms.LINE, forms.LINE_LAMINATE, *figures
    typed = tuple((each.name, each.label, form.get(each.name, "")) for each in fields)
    answer = _answer(typed, "" if "laminate" in form else state.text)
    return fragment("calculator", "view", fields=forms.filled("line", fields, state), answer=answer)


@lru_cache(maxsize=8)
def _answer(fields: tuple[tuple[str, str, str], ...], text: str) -> Markup:
    if missing := [label.lower() for name, label, value in fields if not value and name not in _OPTIONAL]:
        return fragment("calculator", "wanting", words=f"Give the {' and the '.join(missing)}.")
    typed = {name: value for name, _, value in fields if value}
    named, figures = typed.pop("laminate", ""), [each.name for each in forms.LINE_FIGURES]
    sheet = {key: typed.pop(key) for key in figures if key in typed}
    try:
        given = {
            name: _PARSERS.get(name, units.parse_length)(value, label)
            for name, label, value in fields
            if name in typed and name != "way"
        }
        laminate = sheet or named or reading_of(text).values.get("substrate")
        if not laminate:
            raise InputError("the specification has no laminate yet. Choose one here")
        lid, frequency, degrees = given.pop("lid", None), given.pop("frequency"), given.pop("angle", None)
        substrate = enclosed(read_substrate(as_node(laminate), Path()), Enclosure(lid) if lid else None, "")
        found = calculate(substrate, frequency, given, degrees, "exact")
    except StripwrightError as error:
        return fragment("controls", "failure", words=str(error))
    is_plain = "gap_mm" not in found and "ground_gap_mm" not in found
    section = section_of(substrate, found["width_mm"] / 1e3) if is_plain else None
    return fragment("calculator", "answer", found=found, rows=line_rows(found), section=section)
