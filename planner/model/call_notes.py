"""The bits of `TripDetails.call_notes`: what a traveller should know about one call."""

APPROXIMATE = 1  # timepoint is 0, or the time was interpolated or repaired
PHONE_TO_BOARD = 2  # pickup_type 2
TELL_DRIVER_TO_BOARD = 4  # pickup_type 3
PHONE_TO_ALIGHT = 8  # drop_off_type 2
TELL_DRIVER_TO_ALIGHT = 16  # drop_off_type 3
BITS = 5
