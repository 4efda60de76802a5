"""Runs inside KiCad's own Python: checks and plots a board, having placed a footprint if asked."""

import json
import sys
from pathlib import Path

import pcbnew as k

OLD = k.Version().startswith("6")
LAYERS = ("F_Cu", "In1_Cu", "In2_Cu", "B_Cu", "F_Mask", "B_Mask", "F_Paste", "Edge_Cuts")


def point(x, y):
    return (k.wxPoint if OLD else k.VECTOR2I)(round(x * 1e6), round(y * 1e6))


def place(job):
    """As a user would: the footprint turned, a track from each port, and ground poured on both sides."""
    board = k.LoadBoard(job["board"])
    source = Path(job["footprint"])
    loader = k.PCB_PLUGIN() if OLD else k.PCB_IO_KICAD_SEXPR()
    footprint = loader.FootprintLoad(str(source.parent), source.stem)
    board.Add(footprint)
    footprint.SetReference("FL1")
    footprint.SetPosition(point(*job["at"]))
    footprint.SetOrientationDegrees(job["degrees"])
    if job.get("flip"):
        footprint.Flip(footprint.GetPosition(), False if OLD else k.FLIP_DIRECTION_TOP_BOTTOM)
    for pad in footprint.Pads():
        names = {number: f"P{number}" for number in job["far ends"]}
        name = {**names, str(len(names) + 1): "GND"}.get(pad.GetNumber())
        if name:
            pad.SetNet(board.FindNet(name))
        if pad.GetNumber() in job["far ends"]:
            track = k.PCB_TRACK(board)
            track.SetStart(pad.GetPosition())
            track.SetEnd(point(*job["far ends"][pad.GetNumber()]))
            track.SetWidth(round(job["width"] * 1e6))
            track.SetLayer(footprint.GetLayer())
            track.SetNet(board.FindNet(name))
            board.Add(track)
    k.SaveBoard(job["board"], board, True)


def check(job):
    folder = Path(job["board"]).parent / "plots"
    folder.mkdir()
    board = k.LoadBoard(job["board"])
    if job["refill"]:
        k.ZONE_FILLER(board).Fill(board.Zones())
    if job.get("save") or "footprint" in job:
        k.SaveBoard(job["board"], board, True)
    k.WriteDRCReport(board, str(folder / "drc.txt"), k.EDA_UNITS_MILLIMETRES if OLD else k.EDA_UNITS_MM, True)
    plot = k.PLOT_CONTROLLER(board)
    options = plot.GetPlotOptions()
    options.SetOutputDirectory(str(folder))
    options.SetUseAuxOrigin(True)
    options.SetDrillMarksType(k.PCB_PLOT_PARAMS.NO_DRILL_SHAPE if OLD else k.DRILL_MARKS_NO_DRILL_SHAPE)
    for name in (name for name in LAYERS if board.IsLayerEnabled(getattr(k, name))):
        plot.SetLayer(getattr(k, name))
        plot.OpenPlotfile(name, k.PLOT_FORMAT_GERBER, name)
        plot.PlotLayer()
    plot.ClosePlot()
    drill = k.EXCELLON_WRITER(board)
    drill.SetFormat(True)
    drill.SetOptions(False, False, board.GetDesignSettings().GetAuxOrigin(), True)
    drill.CreateDrillandMapFilesSet(str(folder), True, False)
    values = [
        footprint.GetValue() for footprint in board.GetFootprints() if footprint.GetReference() == "FL1"
    ]
    (folder / "value.json").write_text(json.dumps(next(iter(values), None)))


job = json.loads(sys.argv[1])
if "footprint" in job:
    place(job)
check(job)
