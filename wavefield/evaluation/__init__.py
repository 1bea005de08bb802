"""Fields from modes: requests, depth levels, tiles and records. The only user of the kernels."""
