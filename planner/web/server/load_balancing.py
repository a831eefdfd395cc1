"""Spreading clients over the worker processes.

Workers share one listening socket, and the first to wake takes a whole burst of connections. Kept
alive, these would leave the other workers idle for good. So a busy worker now and then asks a
client to connect anew, and the worker with the least to do is the quickest to accept.
"""

from __future__ import annotations

from starlette.types import ASGIApp, Message, Receive, Scope, Send

BUSY = 4  # requests in hand
CLOSE_EVERY = 20  # responses


class LoadBalancing:
    def __init__(self, app: ASGIApp) -> None:
        self._app, self._in_hand, self._while_busy = app, 0, 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_or_close(message: Message) -> None:
            if message["type"] == "http.response.start" and self._in_hand > BUSY:
                self._while_busy += 1
                if self._while_busy % CLOSE_EVERY == 0:
                    message["headers"] = [*message.get("headers", ()), (b"connection", b"close")]
            await send(message)

        is_request = scope["type"] == "http"
        self._in_hand += is_request
        try:
            await self._app(scope, receive, send_or_close)
        finally:
            self._in_hand -= is_request
