"""HTTP error responses, which all have the same JSON form."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fastapi.responses import JSONResponse


class ApiError(Exception):
    """`facts` go into the body beside the message."""

    def __init__(
        self, status: int, message: str, headers: Mapping[str, str] | None = None, **facts: Any
    ) -> None:
        super().__init__(message)
        self.status, self.headers, self.facts = status, headers, facts

    def response(self) -> JSONResponse:
        return JSONResponse({"message": str(self), **self.facts}, self.status, self.headers)
