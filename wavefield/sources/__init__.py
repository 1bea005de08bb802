"""From a preset or a file, and the options given with it, to a sea."""
