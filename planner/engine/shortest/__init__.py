"""The K shortest loopless paths: one file for each algorithm, on shared compiled primitives."""
