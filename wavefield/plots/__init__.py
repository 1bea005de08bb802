"""Figures drawn with matplotlib from plain values, so that seas and spectra can plot themselves."""
