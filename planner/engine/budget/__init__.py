"""Searches within a budget. They know fares only as an automaton over integers (automaton.py)."""
