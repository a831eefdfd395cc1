"""The walking network from OpenStreetMap.

An import goes from `osm_file` through `map_reader` (by the rules of `tags`), `squares` and
`network_builder` to `street_map`, which links the stops. `street_router` finds walks on the result.
"""
