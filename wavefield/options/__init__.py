"""The options of a sea and of a view, each declared once for its flag, its keyword and its key in a scene."""
