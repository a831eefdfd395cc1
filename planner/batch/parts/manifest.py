"""`_planner.json`: which job a folder's parts belong to, and how the origins are split."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from planner.batch.job import Identity

MANIFEST = "_planner.json"
FORMAT = 2
LEGACY_FORMAT = 1  # of release 0.1.0


class LaterFormat(Exception):
    """The manifest is from a later release."""


class Manifest(NamedTuple):
    identity: Identity
    part_size: int  # origins
    salt: str  # of the checksums in the parts' names; it stays when the manifest is rewritten
    format: int = FORMAT

    @staticmethod
    def new(identity: Identity, part_size: int) -> Manifest:
        salt = hashlib.sha256(json.dumps([identity, part_size]).encode()).hexdigest()
        return Manifest(identity, part_size, salt)

    @staticmethod
    def parse(content: bytes) -> Manifest | None:
        """None if it is damaged."""
        try:
            stored = json.loads(content)
            if "format" in stored and stored["format"] > FORMAT:
                raise LaterFormat
            manifest = _parse_current(stored) if "format" in stored else _parse_legacy(stored)
        except (ValueError, KeyError, TypeError):
            return None
        return manifest if manifest.part_size > 0 else None

    def to_json(self) -> bytes:
        stored = {
            "format": FORMAT,
            "release": self.identity.release,
            "question": self.identity.request,
            "part_size": self.part_size,
            "salt": self.salt,
            "basis": self.identity.basis,
        }
        return json.dumps(stored | {"checksum": _checksum(stored)}, indent=2).encode()

    def part_name(self, number: int, content: bytes) -> str:
        checksum = hashlib.sha256(f"{self.salt} {number} ".encode())
        checksum.update(content)
        return f"part-{number:06}-{checksum.hexdigest()[:12]}.parquet"

    def request_difference(self, other: Identity) -> str | None:
        """The name of the first thing that differs."""
        own, theirs = self.identity.request, other.request
        return next((name for name in {**theirs, **own} if own.get(name) != theirs.get(name)), None)

    def is_in_doubt(self, other: Identity) -> bool:
        """0.1.0 hashed the points as imported, so a changed import looks like other points."""
        return (
            self.format == LEGACY_FORMAT
            and self.request_difference(other) in ("origins", "destinations")
            and self.identity.basis["feed or scenario"] != other.basis["feed or scenario"]
        )

    def basis_difference(self, other: Identity) -> str | None:
        """Items that a later release added play no part, as the stored parts never used them."""
        for name, items in self.identity.basis.items():
            theirs = other.basis.get(name, {})
            if other.release != self.release:
                theirs = {key: theirs.get(key, "") for key in items}
            if items != theirs:
                return name
        return None

    @property
    def release(self) -> str:
        return self.identity.release


def _checksum(stored: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()[:12]


def _parse_current(stored: dict[str, Any]) -> Manifest:
    if stored.pop("checksum") != _checksum(stored):
        raise ValueError
    identity = Identity(stored["question"], stored["basis"], stored["release"])
    return Manifest(identity, stored["part_size"], stored["salt"])


def _parse_legacy(stored: Mapping[str, Any]) -> Manifest:
    salt = json.dumps({"parts": stored["parts"], "question": stored["question"]}, indent=2)
    request = dict(stored["question"])
    release, size = request.pop("release of planner"), int(request.pop("size of the parts"))
    basis = {
        "feed or scenario": {"files": request.pop("feed or scenario")},
        "routing rules": {"revision": "1"},
    }
    return Manifest(Identity(request, basis, release), size, salt, LEGACY_FORMAT)
