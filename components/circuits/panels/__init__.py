"""The regions of the Circuits page. `page.py` puts them together."""
