"""The machinery of the page: its background jobs, and its building blocks."""
