"""Networks made from a feed: its corridors on a date."""
