"""A circuit's results as files."""
