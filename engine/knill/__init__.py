"""Knill's scheme: its physics, its settings, and one module for each question about it."""
