"""A circuit's figures, as Plotly JSON. `catalog.py` lists them."""
