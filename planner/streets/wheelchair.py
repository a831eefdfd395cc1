"""What a wheelchair can pass, on streets and on the pathways of stations."""

MAX_SLOPE = 0.084  # just over 1 in 12, the steepest ramp for a manual wheelchair
MIN_WIDTH_METRES = 0.75
MAX_KERB_METRES = 0.03
