"""The application, its worker processes, and the feed that they serve."""
