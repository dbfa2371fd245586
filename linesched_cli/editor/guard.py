"""Who may talk to the editor: a page that this server sent, to someone who has the key."""

from __future__ import annotations

import secrets

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Frame-Options": "DENY",
}


class Guard:
    """Stands before every route.

    Any web page can make a browser send requests to this machine, and can point a name of its own
    at it. So the host, the origin and the key are all checked.
    """

    def __init__(self, app: ASGIApp, port: int, key: str) -> None:
        self._app, self._key = app, key.encode()
        # A browser leaves the usual port out.
        ports = [f":{port}", ""] if port == 80 else [f":{port}"]
        self._hosts = {name + ending for name in (HOST, "localhost") for ending in ports}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal, 403) if refusal else self._app
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return f"The editor answers only to {HOST} and localhost."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The editor answers only its own page."
        key = QueryParams(scope["query_string"]).get("key", "")
        if not secrets.compare_digest(key.encode(errors="replace"), self._key):
            return "The key is missing or wrong. Open the address that `linesched edit` printed."
        return None
