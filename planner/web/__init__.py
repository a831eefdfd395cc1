"""The HTTP API and the traveller's page. Only `planner serve` imports this."""
