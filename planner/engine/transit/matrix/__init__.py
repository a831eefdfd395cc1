"""Travel times from many places to many."""
