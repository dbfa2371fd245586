"""The web server of the editing page."""

from __future__ import annotations

import secrets
import socket
from types import FrameType
from typing import Annotated, Literal

import uvicorn
from pydantic import Field, TypeAdapter, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from linesched_cli.editor.decisions import Frozen
from linesched_cli.editor.gestures import Gesture
from linesched_cli.editor.guard import HOST, Guard
from linesched_cli.editor.session import Session
from linesched_cli.errors import InputError
from linesched_cli.report.html import CHART_SCRIPTS, Assets

MOST_BYTES = 256 * 1024
"""Of one request."""

_WAIT = 10.0
"""Seconds for which a request for news is held open."""
_STYLES = ("page.css", "charts.css", "editor.css")
_SCRIPTS = (
    *CHART_SCRIPTS,
    "talk.js",
    "overlays.js",
    "gestures.js",
    "hands.js",
    "fields.js",
    "inspector.js",
    "panel.js",
    "editor.js",
)


class Step(Frozen):
    kind: Literal["undo", "redo"]


class Named(Frozen):
    """Save under a name, or apply the mend with this text."""

    kind: Literal["save", "mend"]
    name: str


_REQUEST: TypeAdapter[Gesture | Step | Named] = TypeAdapter(
    Annotated[Gesture | Step | Named, Field(discriminator="kind")]
)


class EditorServer(uvicorn.Server):
    """Holds its port from the moment that it is made, so `address` works before `serve_page`."""

    def __init__(self, session: Session, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((HOST, port))
        except OSError as error:
            cause = (error.strerror or str(error)).partition(" (")[0].lower()
            message = f"port {port} cannot be used ({cause}); leave --port out to take a free one"
            raise InputError(message) from None
        self._session, self._assets = session, Assets(__package__)
        port, key = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/?key={key}"
        routes = [
            Route("/", self._page),
            Route("/state", self._state),
            Route("/change", self._change, methods=["POST"]),
        ]
        config = uvicorn.Config(
            Guard(Starlette(routes=routes), port, key),
            http="h11",
            ws="none",
            lifespan="off",
            log_level="error",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=3,
        )
        super().__init__(config)

    def serve_page(self) -> None:
        """Until Ctrl-C, SIGTERM or `handle_exit`."""
        self._session.start()
        try:
            self.run([self._socket])
        finally:
            self._session.close()
            self._session.finish()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Unlike uvicorn's own, this does not raise the signal again: stopping is how it ends."""
        self._session.close()
        self.should_exit = True

    def _page(self, _: Request) -> Response:
        nonce = secrets.token_urlsafe(16)
        policy = (
            f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; "
            "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
            "frame-ancestors 'none'"
        )
        page = self._assets.render("editor.html", _STYLES, _SCRIPTS, nonce=nonce)
        return HTMLResponse(page, headers={"Content-Security-Policy": policy})

    def _state(self, request: Request) -> Response:
        try:
            after, drawn = (int(request.query_params.get(name, -1)) for name in ("after", "drawn"))
        except ValueError:
            return PlainTextResponse("`after` and `drawn` are whole numbers.", 400)
        return Response(self._session.state(after, drawn, _WAIT), media_type="application/json")

    async def _change(self, request: Request) -> Response:
        try:
            asked = _REQUEST.validate_json(await _body(request))
            await run_in_threadpool(self._carry_out, asked)
        except ValidationError as error:
            fault = error.errors()[0]
            where = ".".join(map(str, fault["loc"][1:2]))
            return PlainTextResponse(f"{where or 'the request'}: {fault['msg'].lower()}", 400)
        except InputError as error:
            return PlainTextResponse(str(error), 422)
        except OSError as error:
            return PlainTextResponse(f"{error.filename}: {error.strerror}", 422)
        except ClientDisconnect:
            return Response(status_code=400)
        return Response(status_code=204)

    def _carry_out(self, asked: Gesture | Step | Named) -> None:
        match asked:
            case Step():
                self._session.step(-1 if asked.kind == "undo" else 1)
            case Named(kind="save"):
                self._session.save(asked.name)
            case Named():
                self._session.mend(asked.name)
            case _:
                self._session.change(asked)


async def _body(request: Request) -> bytes:
    """Counted as it arrives, since a request need not say how long it is."""
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_BYTES:
            raise HTTPException(413, f"A request may have {MOST_BYTES // 1024} kB at most.")
    return body
