"""Designs that one of pytest's processes makes, and the others then load."""

import hashlib
import os
import pickle
from contextlib import contextmanager, nullcontext
from pathlib import Path
from unittest.mock import patch

import stripwright
from stripwright.engine.tolerance import batch_of

FOLDER_VARIABLE = "STRIPWRIGHT_TEST_DESIGNS"  # unless it is set, conftest.py makes a folder for each run


def remembered(key, make):
    if FOLDER_VARIABLE not in os.environ:
        return make()
    path = Path(os.environ[FOLDER_VARIABLE], hashlib.sha256(repr(key).encode()).hexdigest())
    if path.exists():
        return pickle.loads(path.read_bytes())
    made, unfinished = make(), path.with_suffix(f".{os.getpid()}")
    unfinished.write_bytes(pickle.dumps(made))
    unfinished.replace(path)
    return made


@contextmanager
def yield_skipped():
    """The yield and the cures take as long as the tuning, so only the tests that read them pay."""
    with (
        patch("stripwright.engine.check.tolerances.outlook_of", return_value=(None, ())),
        patch("stripwright.engine.check.tolerances.cannot_hold", return_value=None),
        patch("stripwright.engine.tolerance.outlook_of", return_value=(None, ())),
        patch(
            "stripwright.engine.tolerance.batch_of",
            lambda *given, **_: batch_of(*given) if given[3:] else None,
        ),
        patch("stripwright.bars.design.outlook_of", return_value=(None, ())),
        patch("stripwright.engine.comparison.cures", return_value=()),
    ):
        yield


def built(spec, tune, with_yield):
    def make():
        with nullcontext() if with_yield else yield_skipped():
            return stripwright.build(spec, tune=tune, margin="usual")

    return remembered((spec, tune, with_yield), make)
