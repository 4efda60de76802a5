"""What a report says, whatever the filter is made of, and the templates that set it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from stripwright.base.dimensions import dimension_text
from stripwright.layout.export.text import one_line
from stripwright.show.report.measures import Measure
from stripwright.show.summary import requirement_rows
from stripwright.sim.judging.verdict import Verdict
from stripwright.sim.tolerance.remarks import GOOD_YIELD

Rows = Sequence[Sequence[str]]

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Heading:
    """All that comes before the first picture."""

    name: str
    description: str
    headline: str
    verdict: Verdict
    figures: Rows
    notes: Sequence[str]
    made: str = ""  # the yield, where it was run

    @property
    def state(self) -> str:
        """Green is kept for a board that can be ordered with confidence."""
        if not self.verdict.met:
            return "missed"
        fraction = self.verdict.yield_fraction
        is_spoilt = not all(each.met for each in self.verdict.coupon)
        return "risky" if is_spoilt or (fraction is not None and fraction < GOOD_YIELD) else "met"


def dimension_table(dimensions: Mapping[str, float], measures: Mapping[str, Measure]) -> Rows:
    """Rows of balloon number, name and value."""
    numbers = {name: str(number) for number, name in enumerate(measures, 1)}
    return [(numbers.get(name, ""), name, dimension_text(name, value)) for name, value in dimensions.items()]


def render(template: str, **values: object) -> str:
    return templates_in(_FOLDER).get_template(template).render(values)


@cache
def templates_in(folder: Path) -> Environment:
    """They may import the report's parts."""
    templates = Environment(
        loader=FileSystemLoader([folder, _FOLDER]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,
    )
    templates.filters |= {
        "address": partial(quote, safe=""),
        "one_line": one_line,
        "requirement_rows": requirement_rows,
    }
    templates.globals["asset"] = lambda name: Markup((_FOLDER / name).read_text("utf-8"))
    return templates
