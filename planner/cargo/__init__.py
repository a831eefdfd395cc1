"""Networks made from a feed: its corridors on a date, and its capacity for cargo."""
