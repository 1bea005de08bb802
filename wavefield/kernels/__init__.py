"""The jitted sums of plane waves, and the choice among them."""
