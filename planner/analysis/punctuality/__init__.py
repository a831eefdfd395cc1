"""How punctual the network was, and which changes failed, by its observed running."""
