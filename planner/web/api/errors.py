"""HTTP error responses, which all have the same JSON form."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from fastapi.responses import JSONResponse

_MOTIS_PATH = re.compile(r"/api/v\d")


class ApiError(Exception):
    """`facts` go into the body beside the message."""

    def __init__(
        self, status: int, message: str, headers: Mapping[str, str] | None = None, **facts: Any
    ) -> None:
        super().__init__(message)
        self.status, self.headers, self.facts = status, headers, facts

    def response(self, path: str) -> JSONResponse:
        """The clients of the MOTIS API read the message from `error`."""
        named = {"error": str(self)} if _MOTIS_PATH.search(path) else {}
        body = {"message": str(self), **named, **self.facts}
        return JSONResponse(body, self.status, self.headers)
