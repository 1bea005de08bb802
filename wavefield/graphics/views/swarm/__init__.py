"""Many particles of water, placed by the graphics card from a lattice of displacements."""
