"""Waves about an upright cylinder that stands on the bed, after MacCamy and Fuchs."""
