"""Cycling and driving.

An import goes from `tags`, `restrictions` and `park_and_ride` to `builder`, which makes the stored
`Roads`. For a query, `profile` gives one vehicle's times, `turn_graph` its graph, and `router` its
routes.
"""
