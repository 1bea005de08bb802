"""A sea written for another program."""
