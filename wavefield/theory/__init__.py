"""Linear wave theory in NumPy float64."""
