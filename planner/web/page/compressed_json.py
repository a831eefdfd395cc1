"""JSON that is made once and sent often."""

from __future__ import annotations

import gzip
import hashlib

from fastapi import Request, Response
from pydantic_core import to_json


class CompressedJson:
    def __init__(self, document: object) -> None:
        body = to_json(document)
        self._body = gzip.compress(body, 6)
        self._tag = f'W/"{hashlib.sha256(body).hexdigest()[:16]}"'

    def response(self, request: Request) -> Response:
        headers = {"ETag": self._tag, "Vary": "Accept-Encoding"}
        if request.headers.get("If-None-Match") == self._tag:
            return Response(None, 304, headers)
        if "gzip" in request.headers.get("Accept-Encoding", ""):
            headers["Content-Encoding"] = "gzip"
            return Response(self._body, 200, headers, "application/json")
        return Response(gzip.decompress(self._body), 200, headers, "application/json")
