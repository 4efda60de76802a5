"""The executor that `--executor` names."""

import importlib
import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext

from threadpoolctl import threadpool_info

from stripwright.base.errors import InputError

_FORMS = "a number of processes, a Dask scheduler's address such as tcp://HOST:8786, or MODULE:FUNCTION"
_FEW_JOBS = 2
_CONNECTING = 10  # seconds


@contextmanager
def executor_named(text: str) -> Iterator[Executor]:
    try:
        with _dask(text) if "://" in text else _local(text) as executor:
            yield executor
    except BrokenExecutor:
        raise InputError(
            "a worker died, most likely for want of memory. Give --executor fewer processes."
        ) from None


def _local(text: str) -> Executor:
    if text.isdecimal() and 1 <= int(text) <= 61:  # the most that Windows allows
        # An interrupt is for the main process to report.
        deaf = signal.SIGINT, signal.SIG_IGN
        return ProcessPoolExecutor(int(text), multiprocessing.get_context("spawn"), signal.signal, deaf)
    module, _, name = text.partition(":")
    if not name.isidentifier() or not all(part.isidentifier() for part in module.split(".")):
        raise InputError(f"--executor cannot be '{text}'. Give {_FORMS}.")
    try:
        executor = getattr(importlib.import_module(module), name)()
    except Exception as error:  # it is the user's own code
        raise InputError(
            f"--executor {text} failed: {error}. It must be importable, and take no arguments."
        ) from None
    if not isinstance(executor, Executor):
        raise InputError(f"--executor {text} must return a concurrent.futures.Executor.")
    return executor


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(f"--executor {address} needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"no Dask scheduler answers at {address}. Start it, or correct the address."
        ) from None
    with client, client.get_executor(pure=False) as executor:
        yield executor


@contextmanager
def spare_cores(jobs: int) -> Iterator[Executor | None]:
    """A process for each core that NumPy may use. None with one core, or too few jobs to repay the start."""
    cores = min(
        (library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"), default=1
    )
    with (
        executor_named(str(min(cores, jobs))) if cores > 1 and jobs > _FEW_JOBS else nullcontext() as executor
    ):
        yield executor
