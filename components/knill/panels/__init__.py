"""The regions of the page, one to a module."""
