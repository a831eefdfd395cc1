"""Constants that the kernels share with the code that feeds them."""

from typing import Final

# Bits of `TransitNetwork.call_flags`.
BOARD: Final = 1
ALIGHT: Final = 2
LINK_OUT: Final = 4  # some trip of the pattern continues as another trip from this call
LINK_IN: Final = 8  # some other trip continues as a trip of the pattern from this call
VIA: Final = 16  # the journey must make one of the calls so marked
LAST: Final = 32  # the end of its pattern

# Which journeys are listed.
DISTINCT: Final = 0
BEST: Final = 1
ALL: Final = 2

NOTABLE_WALK: Final = 100  # metres; two journeys whose walks differ by no more count as alike

# Seconds. A pattern's trips lie within this span at every call, so that they stay ahead of the next
# day's even when the clocks go forward by two hours.
PATTERN_SPAN: Final = 22 * 3600

STOP_BITS: Final = 15  # a network with more stops than fit in these is not scanned

POTENTIALS: Final = 16  # for each stop: two for each landmark, which fill one cache line
