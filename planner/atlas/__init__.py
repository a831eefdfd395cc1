"""The map to draw and the places to find, from OpenStreetMap.

At import `reader` collects objects by the rules of `styles` and `place_tags`, and `builder` makes
the arrays of model/atlas.py from them. `map_view` gives the shapes in a box, and places/ searches
the names.
"""
