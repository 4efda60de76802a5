"""The boards that every exporter is tested on, and a way to write one out."""

from pathlib import Path

import shapely

from stripwright.base.files import safe_stem
from stripwright.base.writing import Writer
from stripwright.layout.board.ground import pours
from stripwright.layout.export.registry import export
from stripwright.layout.export.settings import ExportSettings
from support.designs import EXAMPLES, example_design
from support.sample_boards import SAMPLES

AWKWARD_NAME = '../é "Ω" [a]*(b) 50%%c ${x} \\ <&> $^_$\n2.4'
CASES = [*SAMPLES, *EXAMPLES]


def case(name):
    """A board and its fabrication rules."""
    if name in SAMPLES:
        return SAMPLES[name]
    design = example_design(name)
    return design.board, design.job.fab


def flares(board):
    """Where the coupon's feeds widen, as they leave a pour."""
    ends = [shapely.Point(p.at.real, p.at.imag).buffer(1.5 * p.width) for p in board.ports]
    return shapely.union_all([shapely.Polygon(), *ends * (not pours(board).is_empty)])


def written(folder, board, fab, *formats, name="demo", **settings):
    """The paths of the files, by what follows their stem."""
    files = export(board, fab, name, formats, ExportSettings(**settings))
    Writer("build").write({Path(folder, file): content for file, content in files.items()})
    return {file.removeprefix(safe_stem(name)): Path(folder, file) for file in files}
