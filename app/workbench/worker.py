"""The process that does long work, one order after another, so that the page stays alive."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from stripwright.engine.executors import serve_until
from stripwright.workbench.orders import Order
from stripwright.workbench.state import Json
from stripwright.workbench.storage import Storage

_DIED = "The work stopped, most likely for want of memory. Try a lower order, or a narrower sweep."


class Worker:
    """`land` gets each order with its outcome. That, and every method, is called under `lock`."""

    def __init__(
        self, storage: Storage, lock: AbstractContextManager[Any], land: Callable[[Order, Json], None]
    ) -> None:
        self._storage, self._lock, self._land = storage, lock, land
        self._process: tuple[BaseProcess, Any] | None = None
        self.orders: list[Order] = []  # the first is running
        self.news: Json = {}  # of that one: its `progress`, and perhaps a `partial` view
        self.began = 0.0

    def prepare(self) -> Any:
        """The pipe to a live process, which is started if need be."""
        if not self._process:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs, self._storage), daemon=True)
            process.start()
            theirs.close()
            self._process = process, ours
            threading.Thread(target=self._listen, args=(ours,), daemon=True).start()
        return self._process[1]

    def take(self, order: Order) -> None:
        """It replaces an order for the same slot, unless that is the same work. Others go on."""
        if any((each.slot, each.arguments) == (order.slot, order.arguments) for each in self.orders):
            return
        self.cancel(order.slot)
        self.orders.append(order)
        if len(self.orders) == 1:
            self._start()

    def cancel(self, slot: str) -> None:
        is_running = bool(self.orders) and self.orders[0].slot == slot
        self.orders = [each for each in self.orders if each.slot != slot]
        if is_running:
            self.close()
            self._start()

    def close(self) -> None:
        if self._process:
            process, self._process = self._process[0], None
            process.kill()
            process.join()

    def _start(self) -> None:
        self.news, self.began = {}, time.monotonic()
        pipe = self.prepare()
        if self.orders:
            pipe.send((self.orders[0].task, self.orders[0].arguments))

    def _listen(self, pipe: Connection) -> None:
        is_open = True
        while is_open:
            try:
                news = pipe.recv()
            except (EOFError, OSError):
                news, is_open = {"outcome": {"failure": _DIED}}, False
            with self._lock:
                if self._process and self._process[1] is pipe:
                    self._process = self._process if is_open else None
                    self.news |= news
                    if "outcome" in news and self.orders:
                        order = self.orders.pop(0)
                        self._start()
                        self._land(order, news["outcome"])
        pipe.close()


def _work(pipe: Connection, storage: Storage) -> None:
    server = multiprocessing.parent_process()
    assert server
    serve_until(server.sentinel)
    from stripwright.workbench.tasks import outcome_of

    with suppress(EOFError, OSError):
        while True:
            task, arguments = pipe.recv()
            pipe.send({"outcome": outcome_of(task, arguments, storage, pipe.send)})
