"""Refuses requests that come from other websites, and uploads that are too large."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_UPLOAD = 20 * 2**20
TOO_LARGE = (
    f"The file is larger than the page's limit of {MAX_UPLOAD // 2**20} MB: run `soffit check` on the file instead."
)
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def refused(status: int, message: str) -> JSONResponse:
    """An error response with an HTTP status, in the form that the page shows to the user."""
    return JSONResponse({"errors": [{"key": "", "message": message, "text": message}]}, status)


class Guard:
    """Middleware that checks each request's host, origin and size, and adds security headers to each response."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def _refusal(self, headers: Headers) -> JSONResponse | None:
        host = headers.get("host", "").lower()
        origin = headers.get("origin")
        if host not in self.hosts or origin not in (None, f"http://{host}"):
            return refused(403, "Soffit answers only its own page: open the address that `soffit serve` printed.")
        length = headers.get("content-length", "0")
        return refused(413, TOO_LARGE) if not length.isdecimal() or int(length) > MAX_UPLOAD else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on to the app, or refuse it."""
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MAX_UPLOAD:
                raise HTTPException(413, TOO_LARGE)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(Headers(scope=scope)) or self.app)(scope, receive_within_limit, send_with_headers)
