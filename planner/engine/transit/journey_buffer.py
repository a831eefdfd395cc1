"""The journeys that a search has found."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import new_ints


@native
class JourneyBuffer:
    """Journeys and their rides. If it overflows, the search is run again with more capacity."""

    # By journey.
    departure: Ints
    arrival: Ints
    vehicles: Ints
    metres: Ints  # on foot
    is_listed: Ints  # 0 if a filter has removed it
    first_ride: Ints  # and one more
    count: int

    # By ride.
    run: Ints
    board: Ints  # a call
    alight: Ints  # a call
    is_seated: Ints  # 1 if it is entered by an in-seat transfer
    ride_count: int

    capacity: int
    overflowed: bool

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.departure = new_ints(capacity)
        self.arrival = new_ints(capacity)
        self.vehicles = new_ints(capacity)
        self.metres = new_ints(capacity)
        self.is_listed = new_ints(capacity)
        self.first_ride = new_ints(capacity + 1)
        self.run = new_ints(capacity)
        self.board = new_ints(capacity)
        self.alight = new_ints(capacity)
        self.is_seated = new_ints(capacity)

    @kernel
    def clear(self) -> None:
        self.count = 0
        self.ride_count = 0
        self.overflowed = False

    @kernel
    def add_ride(self, run: int, board: int, alight: int, is_seated: bool) -> None:
        """Add a ride to the journey that the next `add` completes."""
        if self.ride_count == self.capacity:
            self.overflowed = True
            return
        self.run[self.ride_count] = run
        self.board[self.ride_count] = board
        self.alight[self.ride_count] = alight
        self.is_seated[self.ride_count] = is_seated
        self.ride_count += 1

    @kernel
    def reverse_rides(self) -> None:
        """Reverse the order of the rides added since the last `add`."""
        i = self.first_ride[self.count]
        j = self.ride_count - 1
        while i < j:
            self.run[i], self.run[j] = self.run[j], self.run[i]
            self.board[i], self.board[j] = self.board[j], self.board[i]
            self.alight[i], self.alight[j] = self.alight[j], self.alight[i]
            self.is_seated[i], self.is_seated[j] = self.is_seated[j], self.is_seated[i]
            i += 1
            j -= 1

    @kernel
    def add(self, departure: int, arrival: int, vehicles: int, metres: int) -> None:
        if self.overflowed:
            return
        self.departure[self.count] = departure
        self.arrival[self.count] = arrival
        self.vehicles[self.count] = vehicles
        self.metres[self.count] = metres
        self.is_listed[self.count] = True
        self.count += 1
        self.first_ride[self.count] = self.ride_count
