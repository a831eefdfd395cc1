"""What the operator chose on the command line."""

from __future__ import annotations

import json
import re
from dataclasses import asdict, dataclass, field

from planner.errors import QueryError
from planner.limits import DEADLINE_SECONDS
from planner.text import quoted

_TILE_SERVER = re.compile(r"(https?://)(\{s\}\.)?([a-z0-9.-]+(?::\d+)?)/", re.I | re.A)
_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://([a-z0-9._-]+|\[[0-9a-f:]+\])(:\d+)?/?", re.I | re.A)


@dataclass(frozen=True)
class Settings:
    """Plain values, as each worker process gets them as JSON."""

    feeds: list[str] = field(default_factory=list)
    encoding: str | None = None
    tiles: str | None = None
    tiles_credit: str | None = None
    realtime: list[str] = field(default_factory=list, repr=False)  # addresses may hold keys
    realtime_interval: float = 30
    deadline: float = DEADLINE_SECONDS
    readings_file: str | None = None  # in a worker, in place of `realtime`
    scenario: str | None = None
    cors: list[str] = field(default_factory=list)
    access_log: bool = False
    metrics: bool = False

    def __post_init__(self) -> None:
        for origin in self.cors:
            if not _ORIGIN.fullmatch(origin):
                raise QueryError(
                    "--cors must be * or a site without a path, such as https://app.example.org, "
                    f"not {quoted(origin)}."
                )
        if self.tiles is None:
            return
        fields = set(re.findall(r"\{([^}]*)\}", self.tiles.replace("{-y}", "{y}")))
        if not self.tile_origin or fields - {"s", "r"} != {"z", "x", "y"}:
            raise QueryError(
                "--tiles must be an address such as https://tiles.example.org/{z}/{x}/{y}.png, "
                f"not {quoted(self.tiles)}."
            )

    @property
    def tile_origin(self) -> str | None:
        """The tile server, as a Content-Security-Policy names it."""
        match = _TILE_SERVER.match(self.tiles or "")
        return match[1] + ("*." if match[2] else "") + match[3] if match else None

    @property
    def cors_origins(self) -> list[str]:
        """As browsers send them."""
        origins = (origin.lower().removesuffix("/") for origin in self.cors)
        return [re.sub(r"^(http:.*):80$|^(https:.*):443$", r"\1\2", one) for one in origins]

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> Settings:
        return Settings(**json.loads(text))
