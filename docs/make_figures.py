"""Draws the pictures of the tutorial, the margin, tuning and the mesh: python docs/make_figures.py"""

import numpy as np
from make_gallery import DOCS, plate
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

import stripwright
from stripwright.show.report.charts import overview_of
from stripwright.show.report.moves import moves_picture
from stripwright.show.report.picture import board_picture
from stripwright.sim.fullwave.mesh import first_plan, mesh_board

TUTORIAL = {
    "response": "bandpass",
    "passband": ["1240 MHz", "1300 MHz"],
    "reject": "1152MHz:30dB",
    "topology": "hairpin",
    "substrate": "ro4003c-32mil",
}


def margins(usual: stripwright.Design, widened: stripwright.Design) -> Figure:
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    for axes, name, design in zip(
        figure.subplots(1, 2, sharey=True), ("usual", "auto"), (usual, widened), strict=True
    ):
        study = design.with_yield().tolerance
        assert study
        f, spread = study.envelope.frequencies / 1e6, study.envelope
        axes.fill_between(
            f, spread.s21_low, spread.s21_high, alpha=0.6, linewidth=0, label="S21 of all boards"
        )
        axes.plot(f, spread.s11_high, color="tab:orange", label="their worst S11")
        axes.plot(np.array(design.spec.passband) / 1e6, [-10, -10], color="tab:red", label="limit of S11")
        title = f"--margin {name}: order {design.order}, yield {study.fraction:.0%}"
        axes.set(title=title, xlabel="MHz", xlim=(1170, 1370), ylim=(-40, 1))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("dB")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def mesh(design: stripwright.Design) -> Figure:
    """Each cell is drawn as the rectangle of its own size, so those at a mitre stand for trimmed ones."""
    cells = mesh_board(design.board, first_plan(design.board, design.spec.passband[-1], 1.0))[0].cells
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * np.sqrt(3 * cells.variance)[:, None]
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.add_subplot(aspect="equal", xlabel="mm", ylabel="mm")
    axes.add_collection(
        PolyCollection(1e3 * (cells.centre[:, None] + corners), fc="#ecc49f", ec="#5a3a1a", lw=0.4)
    )
    axes.autoscale()
    return figure


def main() -> None:
    images, design = DOCS / "images", stripwright.build(TUTORIAL)
    picture = plate(board_picture(design.board, {}), overview_of(design))
    (images / "tutorial.svg").write_text(f"{picture}\n", "utf-8")
    margins(stripwright.build(TUTORIAL, margin="usual"), design).savefig(images / "margin.png", dpi=100)
    tuned = stripwright.tune(
        design, TUTORIAL | {"passband": ["1300 MHz", "1360 MHz"], "reject": "1212MHz:30dB"}
    )
    (images / "moves.svg").write_text(f"{moves_picture(design.board.artwork, tuned.board)}\n", "utf-8")
    small = TUTORIAL | {"passband": ["5.6 GHz", "6.1 GHz"], "reject": [], "order": 3}
    mesh(stripwright.build(small, tune="circuit")).savefig(images / "mesh.png", dpi=100)


if __name__ == "__main__":
    main()
