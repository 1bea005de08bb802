"""The one reader of typed tables."""
