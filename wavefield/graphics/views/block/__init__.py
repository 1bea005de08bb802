"""The parts of the views that cut a block or a slice out of the sea."""
