"""Frames drawn offscreen, and the files that hold them."""
