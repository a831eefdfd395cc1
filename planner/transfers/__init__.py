"""Transfers between stops: the rules of transfers.txt, station pathways, and walks."""
