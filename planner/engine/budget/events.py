"""The kinds of event that a `FareAutomaton` reads."""

from typing import Final

BOARDING: Final = 0
STAYING_SEATED: Final = 1
PASSING: Final = 2  # a call between boarding and alighting
ALIGHTING: Final = 3
ENDING_SEATED: Final = 4  # the end of a ride after which one stays seated
FINISHING: Final = 5

MOST_TIMERS: Final = 60  # that run at once; each has a bit in a 64-bit mask
