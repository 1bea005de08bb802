"""Small helpers that know nothing of water: checks on input, safe writing, progress and interruption."""
