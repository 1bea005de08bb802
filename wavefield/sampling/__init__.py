"""Labelled results, chunks, Dask, and writing grids."""
