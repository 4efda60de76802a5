"""The specification as a form. Every key that it holds has a field, and its fault stands beside one."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from stripwright.base.errors import InputError
from stripwright.base.node import as_node
from stripwright.base.printing import hz
from stripwright.show.titles import dimension_title
from stripwright.spec.keys.component import COMPONENT_FIELDS, OF_FILTERS, OWN_KEYS
from stripwright.substrates.catalogue import find_fab, find_laminate
from stripwright.substrates.keys import SUBSTRATE_FIELDS
from stripwright.workbench.document.fields import OWN_FIGURES, meant, shown
from stripwright.workbench.document.keys import Path, Values, at
from stripwright.workbench.document.reading import Fault, dotted, reading_of, undotted
from stripwright.workbench.state import State
from stripwright.workbench.views import forms
from stripwright.workbench.views.forms import Field
from stripwright.workbench.words import for_the_page, sentence

_HOLDERS = ("substrate", "fab", "enclosure", "pour", "options", "fixed", "parts")
_MOST_OTHERS = 80
_ALL = (
    *(forms.KIND, *forms.FILTER, *forms.OF_COMPONENTS, *forms.LIMITS, forms.LAMINATE, *forms.FIGURES),
    *(*forms.BOARD, *forms.SHAPE, *forms.ENCLOSURE, *forms.MORE, *forms.METHOD),
)
_LABELS = {each.name: each.label for each in _ALL} | {
    "substrate": "Laminate",
    "fab": "Process",
    "fixed": "Locks",
    "spec": "Specification",
    "form": "Settings",
}


@dataclass(frozen=True)
class Group:
    title: str
    fields: list[Field]
    is_folded: bool = False

    @property
    def is_open(self) -> bool:
        return any(each.fault for each in self.fields)


def label_of(path: Path) -> str:
    if path[0] == "channels" and len(path) > 2:
        return f"Channel {next(_steps(path[1:]))}: {label_of(path[2:]).lower()}"
    known = (_LABELS[name] for k in (2, 1) if (name := ".".join(path[:k])) in _LABELS)
    return next(known, path[0].replace("_", " ").capitalize())


def obstacle(state: State, needs_board: bool = True) -> str:
    """Why nothing can be built yet."""
    reading = state.reading
    if reading.job and (reading.job.substrate or not needs_board or reading.job.options.medium == "bars"):
        return ""
    if not (field := at_fault(state)):
        assert reading.fault
        return (
            f"YAML, {for_the_page(reading.fault.message)}"
            if not reading.fault.path
            else reading.fault.message
        )
    return field.fault if field.fault == field.wanted else f"{label_of(undotted(field.name))}: {field.fault}"


def at_fault(state: State) -> Field | None:
    return next(
        (each for group in form_of(state.text, state.editing) for each in group.fields if each.fault), None
    )


@lru_cache(maxsize=8)
def form_of(text: str, editing: str) -> list[Group]:
    reading = reading_of(text)
    values = reading.values
    groups = [
        Group(title, [_filled(each, values) for each in own], *rest) for title, own, *rest in _layout(values)
    ]
    if reading.job and "center" in values:
        band = " to ".join(map(hz, reading.job.specification.passband))
        groups[0].fields[1] = replace(groups[0].fields[1], value=band)
    covered = [undotted(each.name) for group in groups for each in group.fields]
    others = {*_uncovered(values, (), covered), *[undotted(editing)] * bool(editing)} - {*covered}
    rows = [
        _filled(Field(dotted(path), _other_label(path, values), can_go=True), values)
        for path in sorted(others)[:_MOST_OTHERS]
    ]
    groups += [Group("Other keys", rows, len(rows) > 8)] * bool(rows)
    is_bare = reading.job and not reading.job.substrate and reading.job.options.medium != "bars"
    fault = Fault(("substrate", "base"), "") if is_bare else reading.fault
    return _with_fault(groups, fault) if fault and fault.path else groups


def _other_label(path: Path, values: Values) -> str:
    if path[0] == "fixed" and len(path) == 2:
        return f"{dimension_title(path[1], str(meant('response', values.get('response'))))}, locked"
    words = " ".join(_steps(path[path[0] in ("options", "substrate") and len(path) > 1 :])).replace("_", " ")
    return words[:1].upper() + words[1:]


def _steps(path: Path) -> Iterator[str]:
    return (str(int(step) + 1) if step.isdecimal() else step for step in path)


def _layout(values: Values) -> Iterator[tuple[str, list[Field], bool]]:
    is_multiplexer = meant("response", values.get("response")) == "multiplexer"
    own = [forms.ISOLATION] if is_multiplexer else _under((), forms.FILTER, values)
    keys = OWN_KEYS.get(meant("response", values.get("response")) or "")
    if keys:
        own = [
            forms.FILTER[0],
            *(each for each in forms.OF_COMPONENTS if each.name in keys),
            forms.FILTER[-1],
        ]
    limits, more = (
        [each for each in group if not keys or each.name not in OF_FILTERS]
        for group in (forms.LIMITS, forms.MORE)
    )
    yield "Response", [forms.KIND, *own, *limits], False
    count = len(values["channels"]) if isinstance(values.get("channels"), list) else 0
    for k in range(min(3, max(2, count + 1)) * is_multiplexer):
        fields = forms.CHANNEL if k < max(2, count) else forms.CHANNEL[:1]
        yield f"Channel {k + 1}", _under(("channels", str(k)), fields, values), False
    figures = forms.FIGURES * _has_own_figures(values)
    yield "Board", [forms.LAMINATE, *figures, *forms.BOARD, *forms.SHAPE * (not is_multiplexer)], False
    yield "Enclosure and pour", [*forms.ENCLOSURE], True
    yield "More", more, True


def _has_own_figures(values: Values) -> bool:
    own = values.get("substrate")
    return (
        isinstance(own, dict) and not own.get("base") and bool(own.keys() & {"er", "height", "loss_tangent"})
    )


def _under(holder: Path, fields: Iterable[Field], values: Values) -> list[Field]:
    """There is a row for each rejection, and one more."""
    found = []
    for each in fields:
        path = (*holder, each.name)
        if each is forms.REJECTION:
            count = len(at(values, path) or ())
            found += [replace(each, name=dotted((*path, str(k))), can_go=k < count) for k in range(count + 1)]
        else:
            found.append(replace(each, name=dotted(path)))
    return found


def _filled(field: Field, values: Values) -> Field:
    path = undotted(field.name)
    value = shown(at(values, path), path)
    if field is forms.LAMINATE and _has_own_figures(values):
        value = OWN_FIGURES
    elif field.options and value and value not in field.options:
        value = _as_listed(path, value)
        field = replace(
            field,
            options={**field.options, value: field.options.get(value, value)} if value else field.options,
        )
    return replace(field, value=value, action={"do": "set_field", "path": field.name})


def _as_listed(path: Path, typed: str) -> str:
    """The option that it means, in whatever spelling. Anything else stays as it is."""
    with suppress(InputError):
        if path == ("substrate", "base"):
            return find_laminate(typed, "")["name"]
        if path == ("fab", "base"):
            return find_fab(typed, "").name
        if path[0] == "substrate":
            found = SUBSTRATE_FIELDS[path[1]].kind.read(as_node(typed), "")
            return found if isinstance(found, str) else "typical" if found else ""
        if path[0] in ("ways", "phase"):
            return f"{COMPONENT_FIELDS[path[0]].kind.read(as_node(typed), ''):g}" + " deg" * (
                path[0] == "phase"
            )
        return (meant(path[-1], typed) or "").replace("any", "")
    return typed


def _uncovered(value: object, path: Path, covered: list[Path]) -> Iterator[Path]:
    if path in covered or value is None:
        return
    is_opened = any(each[: len(path)] == path for each in covered) or (path[0] in _HOLDERS and len(path) == 1)
    if not is_opened or not isinstance(value, dict | list):
        yield path
        return
    for step, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _uncovered(item, (*path, str(step)), covered)


def _with_fault(groups: list[Group], fault: Fault) -> list[Group]:
    """At the field that holds its value; or else at the first within that, or within what holds that."""
    fields = {undotted(each.name): each for group in groups for each in group.fields}
    path = fault.path
    holding = [own for own in fields if path[: len(own)] == own]
    within = (own for k in range(len(path), 0, -1) for own in fields if own[:k] == path[:k])
    if path == ("channels",):  # too few
        holding = [own for own, each in fields.items() if own[2:] == ("response",) and not each.value]
    if not (own := next(iter(holding), None) or next(within, None)):
        return groups
    field, inner = fields[own], "".join(f"{step}: " for step in path[len(own) :])
    words = (
        field.wanted if field.wanted and not field.value else sentence(inner + for_the_page(fault.message))
    )
    marked = replace(field, fault=words)
    return [
        replace(group, fields=[marked if each is field else each for each in group.fields])
        for group in groups
    ]
