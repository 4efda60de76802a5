"""`stripwright compare`: every topology that fits a specification, side by side."""

from pathlib import Path
from typing import Any

import click

from stripwright.commands._flags import job_from, specification_flags
from stripwright.commands._method_flags import cores_for_topologies, method_flags
from stripwright.commands._progress import progress_line


@click.command("compare")
@click.argument("spec", type=click.Path(path_type=Path), required=False)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@method_flags
@specification_flags
def command(spec: Path | None, as_json: bool, tune: Any, margin: Any, **flags: Any) -> int:
    """Build every topology that fits, and set them side by side."""
    from stripwright.base.json_file import json_bytes
    from stripwright.engine.comparison import compare
    from stripwright.engine.drafting import Method
    from stripwright.show.comparison import comparison_json, comparison_text

    job = job_from(spec, flags)
    with progress_line() as say, cores_for_topologies(job, True) as cores:
        comparison = compare(job, Method(tune, margin), say, cores)
    click.echo(
        json_bytes(comparison_json(comparison)).decode().rstrip() if as_json else comparison_text(comparison)
    )
    return 0 if comparison.designs[0].met else 1
