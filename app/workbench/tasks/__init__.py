"""What the worker does. A task is given the input of its order and nothing else."""

from collections.abc import Callable

from stripwright.substrates.library import without_files
from stripwright.workbench.state import Json
from stripwright.workbench.storage import Storage
from stripwright.workbench.tasks import boards, designing, exporting
from stripwright.workbench.tasks.context import TaskContext
from stripwright.workbench.words import message_of

_TASKS: dict[str, Callable[..., Json]] = {
    "build": designing.build,
    "compare": designing.compare,
    "synthesis": designing.synthesis,
    "spread": designing.spread,
    "currents": designing.currents,
    "check": designing.check,
    "export": exporting.export,
    "simulate": boards.simulate,
    "check_board": boards.check_board,
    "tune_board": boards.tune_board,
    "calibrate": boards.calibrate,
}


def outcome_of(task: str, arguments: Json, storage: Storage, tell: Callable[[Json], None]) -> Json:
    """The fields of its `Result`."""
    try:
        with without_files():
            return _TASKS[task](TaskContext(storage, tell), **arguments)
    except Exception as error:
        return {"failure": message_of(error, storage.folder)}
