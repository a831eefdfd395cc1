"""The MOTIS API, as a layer over the same requests as our own. docs/motis.md describes it."""
