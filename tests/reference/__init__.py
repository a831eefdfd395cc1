"""The rules of docs/journeys.md as plainly as they can be written. Shares no code with planner."""
