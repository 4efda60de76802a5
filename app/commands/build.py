"""`stripwright build`: from a specification to artwork."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from stripwright.commands._export_flags import export_flags, export_from
from stripwright.commands._flags import job_from, specification_flags
from stripwright.commands._force_flag import force_flag
from stripwright.commands._method_flags import cores_for_topologies, method_flags
from stripwright.commands._progress import progress_line
from stripwright.commands._yield_flags import asks_for_yield, yield_flags, yield_from

if TYPE_CHECKING:
    from stripwright.api.bars import BarFilter
    from stripwright.api.design import Design
    from stripwright.spec.job import Job

_OF_BARS = ("dxf", "s2p", "json", "html")


@click.command("build")
@click.argument("spec", type=click.Path(path_type=Path), required=False)
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="DIR", help="Default: the design's name."
)
@force_flag
@method_flags
@specification_flags
@export_flags
@yield_flags
def command(spec: Path | None, output: Path | None, tune: Any, force: bool, **flags: Any) -> int:
    """Turn a specification into artwork, and say whether it is met."""
    from stripwright.commands._writing import refuse_for_bars, written
    from stripwright.store.outputs import destination, file_names

    job = job_from(spec, flags)
    is_of_bars = job.options.medium == "bars"
    if is_of_bars:
        refuse_for_bars(flags)
    formats, settings = export_from({"formats": _OF_BARS} if is_of_bars else flags)
    place, writer = destination(job, output, force)
    writer.check(place / name for name in file_names(job, formats, settings))
    return written(_built(job, tune, flags), output, formats, settings, force)


def _built(job: "Job", tune: Any, flags: Mapping[str, Any]) -> "Design | BarFilter":
    from stripwright.api.bars import BarFilter
    from stripwright.api.design import Design
    from stripwright.bars.design import bar_filter, with_study
    from stripwright.commands._writing import studied
    from stripwright.engine.comparison import advised, best_design
    from stripwright.engine.drafting import Method

    with yield_from(flags) as request, progress_line() as say:
        method, is_studied = (
            Method(tune, flags["margin"], request.chips),
            flags["margin"] == "auto" or asks_for_yield(flags),
        )
        if job.options.medium == "bars":
            bars = bar_filter(job, method)
            return BarFilter(**vars(with_study(bars, request) if is_studied else bars))
        with cores_for_topologies(job, not job.topology) as cores:
            design = best_design(job, method, say, request.executor if flags["executor"] else cores)
        design = advised(design, method, say)
        return studied(design, request, say) if is_studied else Design.of(design)
