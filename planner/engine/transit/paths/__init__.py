"""The K earliest paths in the paper's own kind of network, by each of its three algorithms."""
