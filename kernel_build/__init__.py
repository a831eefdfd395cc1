"""Compiles the engine's kernels at install time. docs/building.md describes the steps."""
