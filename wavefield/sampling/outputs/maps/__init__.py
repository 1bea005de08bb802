"""Numbered images of the surface, for 3-D tools."""
