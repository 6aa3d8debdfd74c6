"""Figures, as pure functions from results to Plotly's JSON.

They build plain dictionaries, since Plotly's own classes take longer to validate a map than the
engine takes to compute it. The tests do that validation instead.
"""
