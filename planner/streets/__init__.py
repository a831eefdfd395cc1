"""A walking network from OpenStreetMap: `osm` reads it, `assemble` builds it, `walks` asks it."""
