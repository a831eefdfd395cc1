"""What changed from one version of a feed to the next."""
