"""The workbench's templates, which build on the report's parts."""

from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from stripwright.show.report.content import templates_in
from stripwright.workbench.words import for_the_page, sentence


@cache
def _macros(file: str) -> Any:
    templates = templates_in(Path(__file__).parent)
    templates.filters |= {"for_the_page": for_the_page, "sentence": sentence}
    return templates.get_template(f"{file}.jinja").module


def fragment(file: str, macro: str, /, **values: object) -> Markup:
    """HTML, with all text escaped."""
    return Markup(getattr(_macros(file), macro)(**values))
