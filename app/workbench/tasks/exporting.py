"""The task that writes a design's files."""

import shlex
from pathlib import Path
from typing import Any

from stripwright.base.files import safe_stem
from stripwright.base.units import parse_length
from stripwright.layout.export.registry import board_formats, drawing, heeding
from stripwright.layout.export.settings import MASK_SETTINGS, ExportSettings
from stripwright.store.formats import chosen_formats
from stripwright.store.outputs import as_exported, compensation
from stripwright.workbench.importing import zipped
from stripwright.workbench.records import design_in, recipe_in
from stripwright.workbench.state import Json
from stripwright.workbench.tasks.context import TaskContext, written
from stripwright.workbench.views.forms import EXPORT

_TYPES = {"kicad": int, "layers": int, "negative": bool, "mirror": bool, "through_line": bool}


def export(context: TaskContext, design: str, form: dict[str, str], formats: str) -> Json:
    """Several files come in a zip too, with the specification."""
    built, recipe, wanted = (
        design_in(context.storage, design),
        recipe_in(context.storage, design),
        chosen_formats(formats),
    )
    stem, labels = safe_stem(built.name), {field.name: field.label for field in EXPORT}
    acts_on = {key: heeding(key) or wanted for key in labels if key in form}
    typed = {key: form[key] for key, names in acts_on.items() if set(names) & set(wanted)}
    remarks = []
    for key, names in acts_on.items():
        # Of a setting for masks it is always said. Of any other, only if it has done nothing.
        passed_over = [
            name
            for name in wanted
            if name in drawing("grown") or (name in board_formats() and key not in typed)
        ]
        if (key not in typed or key in MASK_SETTINGS) and passed_over:
            remarks.append(
                f"“{labels[key]}” is not applied to {', '.join(passed_over)}. It acts on {', '.join(names)}."
            )
    given: dict[str, Any] = {key: _TYPES.get(key, str)(value) for key, value in typed.items()}
    if "etch" in given:
        given["etch"] = parse_length(given["etch"], labels["etch"], signed=True)
    settings = ExportSettings(**given)
    exported = type(built).of(as_exported(built, settings))
    if built.met and not exported.met:
        remarks.append(f"With these settings the coupon misses: {'; '.join(exported.verdict.misses)}")
    files = written(lambda folder: exported.write(folder, wanted, **given))
    command = ["stripwright", "build", f"{stem}.yaml", "--tune", recipe.tune]
    command += [*["--margin", recipe.margin] * bool(recipe.margin), "--format", ",".join(wanted)]
    for key, value in typed.items():
        command.append(f"--{key.replace('_', '-')}" + f"={value}" * (given[key] is not True))
    source = {f"{stem}.yaml": recipe.text.encode()}
    offered = {f"{stem}.zip": zipped(files | source)} if len(files) > 1 else {}
    offered |= {Path(name).name: content for name, content in files.items()}
    return context.shown(
        "outcome",
        offered | source,
        next(iter(offered)),
        warnings=remarks,
        note=compensation(built, wanted, settings),
        command=shlex.join(command) * bool(recipe.tune),
    )
