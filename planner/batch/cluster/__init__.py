"""Making the parts of a result on the workers of a Dask scheduler."""
