"""The page's frame, and the parts that fill it."""

from markupsafe import Markup

from stripwright.store.formats import format_names, format_uses
from stripwright.workbench.orders import TITLES
from stripwright.workbench.views import forms
from stripwright.workbench.views.calculator import calculator
from stripwright.workbench.views.ideal import specify
from stripwright.workbench.views.imports import imports
from stripwright.workbench.views.results import heading, results
from stripwright.workbench.views.scene import Axes, Scene
from stripwright.workbench.views.specification import at_fault, form_of, obstacle
from stripwright.workbench.views.templates import fragment
from stripwright.workbench.views.tuning import tune
from stripwright.workbench.words import message_of

_TABS = ("specify", "compare", "results", "tune", "import", "export", "calculator")


def frame(bench: str) -> str:
    notes = {name: text.partition("\n")[0].removeprefix("# ") for name, text in forms.examples().items()}
    return fragment("frame", "page", bench=bench, tabs=_TABS, examples=notes)


def parts_of(scene: Scene, tab: str, axes: Axes | None) -> dict[str, str]:
    """By the ids of their holders. A view that fails leaves the document within reach."""
    state, field = scene.state, at_fault(scene.state)
    try:
        view = specify(scene, axes) if tab not in _VIEWS else _VIEWS[tab](scene)
    except Exception as error:
        view = fragment("controls", "failure", words=message_of(error, scene.storage.folder))
    return {
        "bar": fragment(
            "frame", "bar", state=state, method=forms.filled("method", forms.METHOD, state), tab=tab
        ),
        "form": fragment("frame", "form", groups=form_of(state.text, state.editing)),
        "view": Markup('<div id="view-{}">{}</div>').format(tab, view),
        "status": fragment(
            "frame",
            "status",
            obstacle=obstacle(state),
            field=field,
            scene=scene,
            title=TITLES[scene.orders[0].task] if scene.orders else "",
        ),
    }


def _compare(scene: Scene) -> Markup:
    is_running = scene.orders and scene.orders[0].slot == "compare"
    partial = Markup(scene.news.get("partial", "") if is_running else "")
    return fragment(
        "frame",
        "compare",
        panel=scene.panel("compare"),
        partial=partial,
        has_locks="fixed" in scene.state.reading.values,
    )


def _export(scene: Scene) -> Markup:
    state, build = scene.state, scene.panel("build")
    if not scene.design:
        return fragment("results", "unbuilt", build=build, ideal="")
    return fragment(
        "export",
        "view",
        build=build,
        heading=heading(scene.storage, state.shown),
        formats={name: format_uses(name) for name in format_names()},
        masks=forms.filled("export", forms.MASKS, state),
        coupon=forms.filled("export", forms.COUPON, state),
        panel=scene.panel("export"),
    )


_VIEWS = {
    "compare": _compare,
    "results": results,
    "tune": tune,
    "import": imports,
    "export": _export,
    "calculator": calculator,
}
