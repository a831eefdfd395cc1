"""Search kernels: arrays of dense integers in, arrays out. Imports NumPy and nothing above it."""
