"""Travel times with on-demand rides, for the analyses that ask for them."""
