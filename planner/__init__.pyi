# The public API. Type checkers read this list, and so does __init__.py.

from .api.feeds import check as check
from .api.feeds import feeds as feeds
from .api.feeds import import_feed as import_feed
from .api.feeds import load as load
from .api.feeds import remove_feed as remove_feed
from .api.networks import quickest_frontier as quickest_frontier
from .api.networks import quickest_paths as quickest_paths
from .api.networks import read_network as read_network
from .api.networks import shortest_paths as shortest_paths
from .api.timetable import Timetable as Timetable
from .cargo.quickest_paths import CargoPath as CargoPath
from .cargo.quickest_paths import Frontier as Frontier
from .cargo.quickest_paths import FrontierPath as FrontierPath
from .cargo.shipments import CargoLeg as CargoLeg
from .cargo.shipments import Shipment as Shipment
from .cargo.shipments import Shipments as Shipments
from .errors import FeedError as FeedError
from .errors import PlaceError as PlaceError
from .errors import PlannerError as PlannerError
from .errors import PlannerWarning as PlannerWarning
from .errors import QueryError as QueryError
from .findings import Finding as Finding
from .journeys.departures import Departure as Departure
from .journeys.departures import Departures as Departures
from .journeys.journey import Call as Call
from .journeys.journey import Journey as Journey
from .journeys.journey import Leg as Leg
from .journeys.results import Journeys as Journeys
from .model.info import FeedInfo as FeedInfo
from .networks.network import Network as Network
from .networks.paths import Path as Path
from .networks.paths import Paths as Paths
from .notices import Notice as Notice
from .places.stop import Stop as Stop
from .realtime.message import Alert as Alert
from .realtime.readings import Realtime as Realtime

__version__: str
