"""The parts of the views that cut a slab or a slice out of the sea."""
