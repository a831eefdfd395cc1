"""What holds for every request: a limit on its size, and the headers that confine the page."""

from __future__ import annotations

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner.web import limits
from planner.web.api.errors import ApiError


class Guard:
    def __init__(self, app: ASGIApp, tile_origin: str | None) -> None:
        self._app = app
        policy = (
            f"default-src 'self'; img-src 'self' data: {tile_origin or ''}".strip()
            + "; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
        )
        self._headers = [
            (b"content-security-policy", policy.encode()),
            (b"x-content-type-options", b"nosniff"),
            # A tile server learns which site asks, but not the journey in its address.
            (b"referrer-policy", b"strict-origin"),
            # Browsers ask again each time, so that an upgrade or a new feed shows at once.
            (b"cache-control", b"no-cache"),
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *self._headers]
            await send(message)

        refusal = _too_large(scope) if scope["type"] == "http" else None
        app = refusal.response(scope["path"]) if refusal else self._app
        await app(scope, receive, send_with_headers)


def _too_large(scope: Scope) -> ApiError | None:
    headers = scope["headers"]
    if len(scope["path"]) + len(scope["query_string"]) > limits.ADDRESS_BYTES:
        return ApiError(414, f"The address is longer than {limits.ADDRESS_BYTES:,} bytes.")
    if sum(len(name) + len(value) for name, value in headers) > limits.HEADER_BYTES:
        return ApiError(431, f"The headers are longer than {limits.HEADER_BYTES:,} bytes.")
    if scope["method"] in ("GET", "HEAD") and any(map(_announces_body, headers)):
        message = "A request takes no body. Put the parameters in the address."
        return ApiError(413, message, {"Connection": "close"})
    return None


def _announces_body(header: tuple[bytes, bytes]) -> bool:
    name, value = header
    return name == b"transfer-encoding" or (name == b"content-length" and value != b"0")
