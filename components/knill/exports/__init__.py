"""Results as files. Each carries its settings and the version, and every digit of its numbers."""
