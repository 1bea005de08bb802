"""Buoys' and models' spectra. Each reader gives an Archive, and `choose` takes one spectrum from it."""
