"""The flags that `planner paths` and `planner cargo` share, and reading their network."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any

from planner.errors import QueryError
from planner.local_paths import local_path
from planner.networks.examples import NETWORKS
from planner.networks.request import Positions, ReadingOptions
from planner.notices import Notices
from planner.options.declarations import Option
from planner.options.kinds import Text

if TYPE_CHECKING:
    from planner.networks.network import Network

FORMATS_WITH_GEOMETRY = ("geojson", "gpkg")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class NetworkFlags:
    origin: Annotated[
        str | None, Option(Text("NODE"), "The source node; with a feed, a stop.", "from")
    ] = None
    destination: Annotated[
        str | None, Option(Text("NODE"), "The target node; with a feed, a stop.", "to")
    ] = None
    network: Annotated[
        str | None,
        Option(Text("FILE"), f"A CSV or TNTP file, or an example: {', '.join(NETWORKS)}."),
    ] = None
    positions: Positions = None

    def given(self, *kinds: type) -> dict[str, Any]:
        """The flags that were given, of those that are fields of these requests."""
        values = {one.name: getattr(self, one.name, None) for kind in kinds for one in fields(kind)}
        return {name: value for name, value in values.items() if _is_given(value)}

    def refuse_with(self, chosen: str, *names: str) -> None:
        refuse_with(chosen, **{name: getattr(self, name) for name in names})

    def ends(self, instead: str) -> tuple[str, str]:
        if self.origin is None or self.destination is None:
            raise QueryError(f"Give both `origin` and `destination`, or `{instead}`.")
        return self.origin, self.destination

    def read_network(self, encoding: str | None, out_format: str, notices: Notices) -> "Network":
        """For a map, a TNTP network's node file is found beside it."""
        from planner.networks.reader import load_network
        from planner.networks.tntp import node_file_beside

        options = self.given(ReadingOptions)
        if out_format in FORMATS_WITH_GEOMETRY and self.positions is None:
            options["positions"] = node_file_beside(local_path(str(self.network)))
        return load_network(self.network, ReadingOptions(**options, encoding=encoding), notices)


def refuse_with(chosen: str, **others: object) -> None:
    for name, value in others.items():
        if _is_given(value):
            raise QueryError(f"`{name}` does not go with {chosen}. Leave one out.")


def _is_given(value: object) -> bool:
    return value is not None and value is not False
