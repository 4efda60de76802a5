"""`stripwright new`."""

import os
from pathlib import Path
from typing import Any

import click

from stripwright.base.errors import InputError
from stripwright.commands._flags import overrides_from, specification_flags
from stripwright.commands._force_flag import force_flag

_STARTER_BANDS = {
    "lowpass": "2.5 GHz",
    "highpass": "2 GHz",
    "bandpass": ["2.35 GHz", "2.55 GHz"],
    "bandstop": ["1.4 GHz", "3.5 GHz"],
}


@click.command("new")
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The same as FILE.")
@force_flag
@specification_flags
def command(file: Path | None, output: Path | None, force: bool, **flags: Any) -> None:
    """Write a commented specification to edit.

    The flags fill it in, and a 2.45 GHz band-pass stands in for what they leave out.
    FILE defaults to the filter's name with .yaml; - is standard output.
    """
    from stripwright.base.files import safe_stem
    from stripwright.base.writing import Writer
    from stripwright.spec.reader import read_job
    from stripwright.spec.template import specification_text

    if file and output:
        raise InputError(f"both {file} and {output} name the file to write. Keep one.")
    target = file or output
    to_stdout = str(target) == "-"
    if target and not to_stdout and target.name and target.suffix.lower() not in (".yaml", ".yml"):
        target = target.with_name(f"{target.name}.yaml")
    settings = _filled_in(
        overrides_from(flags, alone=True), target.stem if target and not to_stdout else "filter"
    )
    job = read_job(None, settings)
    target = target or Path(f"{safe_stem(job.name)}.yaml")
    text = specification_text(job, _references({"fab": job.fab.name} | settings, target.parent))
    if to_stdout:
        click.echo(text, nl=False)
        return
    Writer(None, job.sources, force).write({target: text.encode()})
    click.echo(f"Wrote {target}. Edit it, then run: stripwright build {target}")


def _filled_in(given: dict[str, object], name: str) -> dict[str, object]:
    from stripwright.base.node import as_node
    from stripwright.layout.topologies.registry import all_topologies
    from stripwright.spec.keys.component import NEEDED
    from stripwright.spec.keys.job import FIELDS
    from stripwright.synth.component import COMPONENTS

    starter: dict[str, object] = {"name": name or "filter", "substrate": "ro4350b-20mil"}
    if "response" in given:
        response = FIELDS["response"].kind.read(as_node(given["response"]), "response")
    else:
        topology = FIELDS["topology"].kind.read(as_node(given.get("topology", "auto")), "topology")
        response = next(iter(all_topologies()[topology].realises)) if topology else "bandpass"
        starter |= {
            "response": response,
            "passband": _STARTER_BANDS.get(response, _STARTER_BANDS["bandpass"]),
        }
    starter |= NEEDED.get(response, {})
    if "reject" not in given and response not in COMPONENTS:
        starter["order"] = 3
    return starter | given


def _references(settings: dict[str, object], folder: Path) -> dict[str, str]:
    """Library names as the library spells them, and files as seen from `folder`."""
    from stripwright.base.node import as_node
    from stripwright.substrates.library import load_fab, load_substrate, named_file

    references = {}
    for key, load in (("substrate", load_substrate), ("fab", load_fab)):
        text = str(as_node(settings[key]).value).strip()
        if path := named_file(text, key):
            references[key] = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
        elif not text.startswith("{"):
            references[key] = load(text).name
    return references
