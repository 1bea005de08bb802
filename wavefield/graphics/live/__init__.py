"""A view that runs in time with the clock, in a window or a notebook."""
