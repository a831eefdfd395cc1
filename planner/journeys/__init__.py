"""Journey queries: from places, times and options to the engine, and back to legs."""
