"""Designs every example, and writes gallery.md with its pictures: python docs/make_gallery.py"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from stripwright.bars.design import bar_filter
from stripwright.bars.report import box_picture
from stripwright.base.printing import share
from stripwright.engine.comparison import best_design
from stripwright.engine.drafting import Method
from stripwright.show.report import svg
from stripwright.show.report.chart import Chart
from stripwright.show.report.charts import overview_of
from stripwright.show.report.picture import Picture, board_picture
from stripwright.show.report.responses import Responses
from stripwright.show.summary import description
from stripwright.sim.judging.verdict import Verdict
from stripwright.spec.job import Job
from stripwright.spec.reader import read_job
from stripwright.synth.networks.inverter import coupled_resonators

DOCS = Path(__file__).parent
WIDTH, HEIGHT = 900, 310
OVERVIEW = {
    "hairpin": "Band-pass",
    "lumped": "Low-pass of chips",
    "diplexer": "Diplexer",
    "divider": "Divider",
    "hybrid": "Hybrid",
    "bias-tee": "Bias tee",
}
INTRODUCTION = """\
# Gallery

Every example, as `stripwright build examples/NAME.yaml` designs it. The responses are the
full-wave solver's, with all loss; that of the bars is the circuit model's. S21 must stay out of the
shaded limits, and the green bar marks the passband that was asked for.
`python docs/make_gallery.py` writes this page and its pictures.
"""


class Exhibit(NamedTuple):
    description: str
    verdict: Verdict
    picture: Picture
    chart: Chart


def exhibit(job: Job) -> Exhibit:
    if job.options.medium != "bars":
        design = best_design(job, Method())
        picture = board_picture(design.board, {})
        return Exhibit(description(design), design.verdict, picture, overview_of(design))
    spec, built = job.specification, bar_filter(job, Method())
    bars, verdict = built.bars, built.verdict
    chart = Responses(spec, verdict, coupled_resonators(spec, bars.order), built.sweep).overview()
    words = f"{spec.approximation} bandpass, order {bars.order}, interdigital bars in a box"
    return Exhibit(words, verdict, box_picture(bars.box, {}), chart)


def plate(picture: Picture, chart: Chart) -> str:
    """The artwork on the left and the response on the right, as an SVG file."""
    width = min(390, 240 * picture.aspect)
    height = width / picture.aspect
    place = {"x": 250 - width / 2, "y": 145 - height / 2, "width": width, "height": height}
    keys = (
        svg.tag("text", f"— {trace.label}", x=WIDTH - 15 - 55 * k, y=20, fill=trace.colour, text_anchor="end")
        for k, trace in enumerate(chart.traces)
    )
    return svg.tag(
        "svg",
        svg.tag("rect", width=WIDTH, height=HEIGHT, rx=6, fill="#fff"),
        svg.tag("svg", picture.svg(), **{key: f"{at:.2f}" for key, at in place.items()}, overflow="visible"),
        svg.tag("svg", chart.svg(), x=535, y=28, width=WIDTH - 550, height=HEIGHT - 70, overflow="visible"),
        svg.tag("g", *keys, font_family="system-ui, sans-serif", font_size=12),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {HEIGHT}",
        width=WIDTH,
        height=HEIGHT,
    )


def entry(name: str, shown: Exhibit) -> Iterator[str]:
    verdict = shown.verdict
    yield f"## [{name}](../examples/{name}.yaml)"
    yield (
        f"{shown.description[0].upper()}{shown.description[1:]}. "
        f"{'Met' if verdict.met else '**Not met**'}; yield {share(verdict.yield_fraction or 0, 0)}."
    )
    yield f"![{name}](images/{name}.svg)"


def overview(pictures: dict[str, Picture]) -> str:
    """Six boards, each to its own scale."""
    cells = []
    for k, (name, caption) in enumerate(OVERVIEW.items()):
        x, y, picture = 150 + 300 * (k % 3), 75 + 160 * (k // 3), pictures[name]
        width = min(230, 105 * picture.aspect)
        height = width / picture.aspect
        place = {"x": x - width / 2, "y": y - height / 2, "width": width, "height": height}
        cells += [
            svg.tag("svg", picture.svg(), **{key: f"{at:.2f}" for key, at in place.items()}),
            svg.tag("text", caption, x=x, y=y + 74, text_anchor="middle", font_size=13),
        ]
    return svg.tag(
        "svg",
        svg.tag("rect", width=WIDTH, height=330, rx=6, fill="#fff"),
        *cells,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} 330",
        width=WIDTH,
        font_family="system-ui, sans-serif",
    )


def main() -> None:
    blocks, pictures = [INTRODUCTION.rstrip()], {}
    for path in sorted(DOCS.parent.glob("examples/*.yaml")):
        job = read_job(path)
        if job.substrate or job.options.medium == "bars":
            shown = exhibit(job)
            (DOCS / "images" / f"{path.stem}.svg").write_text(
                f"{plate(shown.picture, shown.chart)}\n", "utf-8"
            )
            pictures[path.stem] = shown.picture
            blocks += entry(path.stem, shown)
            print(f"{path.stem}: {'met' if shown.verdict.met else 'NOT MET'}", flush=True)
    (DOCS / "images" / "overview.svg").write_text(f"{overview(pictures)}\n", "utf-8")
    (DOCS / "gallery.md").write_text("\n\n".join(blocks) + "\n", "utf-8")


if __name__ == "__main__":
    main()
