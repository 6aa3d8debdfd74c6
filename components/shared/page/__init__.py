"""The machinery of the page: its state, its background jobs, and its building blocks."""
