"""Scenarios: edits to a feed, from a TOML file. docs/scenarios.md describes each."""
