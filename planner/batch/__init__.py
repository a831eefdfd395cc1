"""Runs a job over many origins: on threads, in resumable parts, or on a Dask cluster."""
