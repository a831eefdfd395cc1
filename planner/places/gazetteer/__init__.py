"""Addresses, streets, districts and named places, from a text or from a position.

`text` splits a text into words and `words` finds what each may stand for. `search` picks the names
that have most of them, `match` compares each of those, and `choice` decides whether one is clearly
meant. `nearest` goes by position, and `directory` makes the results.
"""
