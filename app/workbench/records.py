"""Designs and responses in storage."""

import io
import json
import pickle
from dataclasses import asdict, dataclass
from functools import lru_cache
from importlib.metadata import version
from typing import TYPE_CHECKING

import numpy as np

from stripwright.sim.sweep import Sweep
from stripwright.workbench.storage import Storage

if TYPE_CHECKING:
    from stripwright.api.design import Design


@dataclass(frozen=True)
class Recipe:
    """What the command needs to make a design again. One that was imported has no `tune`."""

    text: str
    tune: str = ""
    margin: str = ""


def sweep_file(sweep: Sweep, span: tuple[float, float] | None = None) -> dict[str, bytes]:
    """`span` is the part of it that a chart should show."""
    stream, f = io.BytesIO(), sweep.frequencies
    np.savez(stream, frequencies=f, s=sweep.s, span=span or (f[0], f[-1]))
    return {"sweep.npz": stream.getvalue()}


@lru_cache(maxsize=32)
def sweep_in(storage: Storage, record: str) -> tuple[Sweep, tuple[float, float]]:
    with np.load(storage.file(record, "sweep.npz")) as stored:
        return Sweep(stored["frequencies"], stored["s"], stored["s"]), tuple(stored["span"].tolist())


def _exact_name() -> str:
    return f"design-{version('stripwright')}.pickle"


def stored_design(storage: Storage, design: "Design", design_file: bytes, recipe: Recipe) -> str:
    """A design file is rounded, so this release also keeps what it has built exactly, for equal exports."""
    from stripwright.show.report.sweeps import with_gaps
    from stripwright.synth.coverage import shown_range

    files = {"design.json": design_file, "recipe.json": json.dumps(asdict(recipe)).encode()}
    files |= {_exact_name(): pickle.dumps(design)} if recipe.tune else {}
    sweep = with_gaps(design.full_wave, design.spec) if design.full_wave else design.wide
    return storage.put(files | sweep_file(sweep, shown_range(design.spec)))


def has_design(storage: Storage, record: str) -> bool:
    """An upload never has both these files, and so is never unpickled."""
    return {"design.json", "recipe.json"} <= storage.files(record).keys()


def recipe_in(storage: Storage, record: str) -> Recipe:
    return Recipe(**json.loads(storage.file(record, "recipe.json").read_bytes()))


@lru_cache(maxsize=8)
def design_in(storage: Storage, record: str) -> "Design":
    from stripwright import Design
    from stripwright.store.design_reader import read_design

    exact = storage.files(record).get(_exact_name()) if has_design(storage, record) else None
    return (
        pickle.loads(exact.read_bytes())
        if exact
        else Design.of(read_design(storage.file(record, "design.json")))
    )
