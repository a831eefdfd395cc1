"""What the delay model tells events apart by. A negative value is not known."""

from typing import Final

KIND: Final = 0  # twice the route's feed and mode, plus 1 for a departure
HOUR: Final = 1  # of the planned time
STATION: Final = 2
ROUTE: Final = 3
STAGE: Final = 4  # 0 at the trip's first stop, then 1 plus the STAGE_SECONDS that it has run
DIRECTION: Final = 5  # twice the station before an arrival or after a departure, plus 1 at an end
NUMBER: Final = 6  # the train's
TIME: Final = 7  # planned, in seconds of the service day
TRAITS: Final = 8

STAGE_SECONDS: Final = 1800
