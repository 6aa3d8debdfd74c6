"""Knill's analysis, said once, for any kind of number. Start reading at `level.py`."""
