"""The traveller's page."""
