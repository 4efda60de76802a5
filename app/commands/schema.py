"""`stripwright schema`."""

from pathlib import Path

import click


@click.command("schema")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Write to this file, not to standard output."
)
def command(output: Path | None) -> None:
    """Print the JSON Schema of a specification, for completion in editors."""
    import json

    from stripwright.base.files import write_files
    from stripwright.spec.schema import specification_schema

    text = json.dumps(specification_schema(), indent=2) + "\n"
    if output is None:
        click.echo(text, nl=False)
    else:
        write_files({output: text.encode()})
