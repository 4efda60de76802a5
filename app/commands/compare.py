"""`stripwright compare`: every topology that fits a specification, side by side."""

from pathlib import Path
from typing import Any

import click

from stripwright.commands._flags import job_from, specification_flags


@click.command("compare")
@click.argument("spec", type=click.Path(path_type=Path), required=False)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@specification_flags
def command(spec: Path | None, as_json: bool, **flags: Any) -> int:
    """Build every topology that fits, and set them side by side."""
    from stripwright.base.json_file import json_bytes
    from stripwright.engine.comparison import compare
    from stripwright.show.comparison import comparison_json, comparison_text

    comparison = compare(job_from(spec, flags))
    click.echo(
        json_bytes(comparison_json(comparison)).decode().rstrip() if as_json else comparison_text(comparison)
    )
    return 0 if comparison.designs[0].met else 1
