"""Seas and spectra, in NumPy float64."""
