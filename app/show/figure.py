"""Prints the report's charts and current maps with Matplotlib, for files of their own. It decides nothing."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from stripwright.layout.board.model import Board
from stripwright.layout.board.placement import Placement
from stripwright.show.report.chart import FORBIDDEN, GRID, MET, MISSED, Chart
from stripwright.show.report.currents import CurrentMap


def charts_figure(rows: Mapping[str, Sequence[Chart]]) -> Figure:
    """Rows of charts, by their headings."""
    across = max(map(len, rows.values()))
    figure = Figure(figsize=(4 + 3.4 * across, 0.3 + 4.4 * len(rows)), layout="constrained")
    for row, (heading, charts) in zip(
        figure.subfigures(len(rows), squeeze=False)[:, 0], rows.items(), strict=True
    ):
        row.suptitle(heading, fontsize="medium", parse_math=False)
        for axes, chart in zip(row.subplots(1, len(charts), squeeze=False)[0], charts, strict=True):
            _print(chart, axes)
    return figure


def _print(chart: Chart, axes: Axes) -> None:
    (unit, size), traces = chart.hertz, chart.shown
    for limit in chart.limits:
        ends, far = (limit.start / size, limit.stop / size), chart.y.high if limit.is_ceiling else chart.y.low
        arrow = ("v" if limit.is_ceiling else "^") * (limit.start == limit.stop)
        axes.plot(
            ends,
            [limit.level] * 2,
            "--" if limit.colour else "-",
            color=limit.colour or FORBIDDEN,
            marker=arrow,
        )
        axes.fill_between(
            ends, limit.level, far, color=FORBIDDEN, alpha=0.13 * (not limit.colour), linewidth=0
        )
    for band in chart.passbands:
        axes.plot(np.divide(band, size), [chart.y.high] * 2, color=MET, linewidth=5, solid_capstyle="butt")
    if chart.shaded:
        one, other = traces[:2]
        axes.fill_between(one.frequencies / size, one.values, other.values, color=one.colour, alpha=0.2)
    for trace in traces:
        pen = {"linestyle": "--", "linewidth": 1.0} if trace.dashed else {"linewidth": 1.4}
        axes.plot(trace.frequencies / size, trace.values, color=trace.colour, label=trace.label, **pen)
    for worst in chart.worst:
        axes.plot(worst.frequency / size, worst.value, "o", color=MET if worst.met else MISSED, markersize=4)
    axes.set(xlim=(chart.x.low / size, chart.x.high / size), ylim=(chart.y.low, chart.y.high))
    axes.set(title=chart.title, ylabel=chart.y.title)
    axes.set_xlabel(
        "\n".join([f"Frequency, {unit}", *(each.words for each in chart.worst)]), fontsize="small"
    )
    axes.grid(color=GRID)
    axes.legend(fontsize="small")


def board_figure(board: Board, title: str, frame: Placement) -> Figure:
    """Empty axes in the user's millimetres that fit the board, with its ports named."""
    left, bottom, right, top = (
        np.array(frame.shape_seen(shapely.MultiPolygon(board.artwork.copper)).bounds) * 1e3
    )
    spare = max(0.06 * max(right - left, top - bottom), 3e3 * board.substrate.depth)
    aspect = np.clip((top - bottom + 2 * spare) / (right - left + 2 * spare), 0.15, 1.2)
    figure = Figure(figsize=(8, 1.5 + 6.3 * aspect), layout="constrained")
    axes = figure.add_subplot(
        aspect=1,
        xlabel="mm",
        xlim=(left - spare, right + spare),
        ylim=(bottom - spare, top + spare)[:: -1 if frame.y_runs_down else 1],
    )
    figure.suptitle(textwrap.fill(title, 70), parse_math=False)
    for number, port in enumerate(board.ports, 1):
        at = 1e3 * frame.seen(port.at + port.facing * spare / 2e3)
        axes.text(at.real, at.imag, f"P{number}", ha="center", va="center", fontsize=8, color="#1660c4")
    return figure


def currents_figure(currents: CurrentMap, frame: Placement) -> Figure:
    figure = board_figure(currents.board, f"Current at {currents.title}", frame)
    for colour, cells in currents.shades:
        corners = [shapely.get_coordinates(frame.shape_seen(cell)) * 1e3 for cell in cells]
        figure.axes[0].add_collection(PolyCollection(corners, facecolor=colour, antialiased=False))
    scale = ScalarMappable(cmap=ListedColormap([colour for colour, _ in currents.shades]))
    figure.colorbar(scale, ax=figure.axes[0], aspect=12).set_ticks([0, 1], labels=currents.ends)
    return figure
