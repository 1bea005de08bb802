"""Files to seas, and seas to files."""
