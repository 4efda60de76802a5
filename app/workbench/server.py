"""The local server."""

import hashlib
import secrets
import socket
import threading
import webbrowser
from pathlib import Path
from typing import Annotated, Any

import msgspec
import uvicorn
from platformdirs import user_state_path
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from stripwright.base.errors import InputError, StripwrightError
from stripwright.base.files import read_bytes
from stripwright.workbench.bench import Bench
from stripwright.workbench.guard import Guard
from stripwright.workbench.storage import MOST_UPLOADED, Storage
from stripwright.workbench.views.page import frame

_PACKAGE = Path(__file__).parents[1]
_ASSETS = {
    path.relative_to(_PACKAGE).as_posix(): path
    for path in (*_PACKAGE.glob("workbench/static/*"), *_PACKAGE.glob("show/report/*"))
    if path.suffix in (".js", ".css")
}
_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows' own table can be wrong
_MOST_JSON = 10_000_000  # bytes
_Positive = Annotated[float, msgspec.Meta(gt=0)]


class _Exchange(msgspec.Struct):
    actions: list[dict[str, Any]] = []
    tab: str = ""
    axes: tuple[float, _Positive, _Positive] | None = None  # that a drag holds still
    known: dict[str, str] = {}


class Workbench:
    """It listens from the moment that it is made, on the loopback address."""

    def __init__(self, file: Path | None, port: int) -> None:
        content = read_bytes(file, MOST_UPLOADED) if file else b""
        # Each file has a bench of its own, so that opening one loses nothing that was typed for another.
        self._name = hashlib.sha256(bytes(file.resolve()) + content if file else b"").hexdigest()[:12]
        self._storage = Storage(user_state_path("stripwright") / self._name)
        self._storage.folder.mkdir(0o700, parents=True, exist_ok=True)
        self._bench = Bench(self._storage)
        self._bench.open(file)
        self._token, self._socket = secrets.token_urlsafe(24), _listening(port)
        self._port = self._socket.getsockname()[1]
        self.address = f"http://127.0.0.1:{self._port}/{self._token}/"

    def __enter__(self) -> "Workbench":
        return self

    def __exit__(self, *_: object) -> None:
        self._bench.close()
        self._socket.close()

    def run(self, is_shown: bool) -> None:
        """Until an interrupt."""
        routes = [
            Route("/", lambda _: HTMLResponse(frame(self._name))),
            Route("/exchange", self._exchange, methods=["POST"]),
            Route("/upload", self._upload, methods=["POST"]),
            Route("/files/{record}/{name}", self._file),
            Route("/{name:path}", _asset),
        ]
        app = Starlette(
            routes=[Mount(f"/{self._token}", routes=routes)], exception_handlers={StripwrightError: _refused}
        )
        if is_shown:
            threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
        settings = uvicorn.Config(
            Guard(app, self._port, self._token),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(settings).run([self._socket])

    async def _exchange(self, request: Request) -> Response:
        try:
            asked = msgspec.json.decode(await _body(request, _MOST_JSON), type=_Exchange)
        except (ValueError, RecursionError):
            raise InputError("The request is not one that the page makes. Reload it.") from None
        return JSONResponse(await run_in_threadpool(self._bench.exchange, **msgspec.structs.asdict(asked)))

    async def _upload(self, request: Request) -> Response:
        name, content = request.query_params.get("name", ""), await _body(request, MOST_UPLOADED)
        return JSONResponse({"record": self._storage.upload(name, content)})

    async def _file(self, request: Request) -> Response:
        path = self._storage.file(request.path_params["record"], request.path_params["name"])
        return FileResponse(path, filename=path.name)


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError:
        listener = socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for an ACK
    return listener


def _asset(request: Request) -> Response:
    path = _ASSETS.get(request.path_params["name"])
    return FileResponse(path, media_type=_TYPES[path.suffix]) if path else PlainTextResponse("Not found", 404)


def _refused(request: Request, error: Exception) -> Response:
    return JSONResponse({"refusal": str(error)}, 404 if request.method == "GET" else 400)


async def _body(request: Request, most: int) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > most:
            raise InputError(f"That is larger than {most / 1e6:g} MB, the most that the workbench takes.")
    return bytes(content)
