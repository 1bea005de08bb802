"""Second-order seas. Their N² bound waves go a block at a time, and take their phases from the N free ones."""
