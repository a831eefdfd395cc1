"""`planner observe`: reading tables and captures of observed running into the store."""
