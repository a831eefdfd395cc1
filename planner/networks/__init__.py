"""Networks of arcs from files, frames and graphs, and the paths through them."""
