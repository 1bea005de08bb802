"""Labelled results, blocks, Dask, and writing grids."""
