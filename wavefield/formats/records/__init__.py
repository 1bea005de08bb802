"""Records of elevation or pressure, as tanks, loggers and buoys write them."""
