"""The walking network from OpenStreetMap.

`osm` reads it, `network_builder` makes its arrays, `street_map` links stops to it, and
`street_router` finds walks on it.
"""
