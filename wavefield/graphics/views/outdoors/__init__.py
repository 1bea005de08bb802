"""The parts of the views that stand in the open sea, at its true size."""
