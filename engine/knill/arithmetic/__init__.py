"""The kinds of number that the physics runs in.

The physics is written in NumPy's idiom, for arrays with the points of a batch on the last axis:

- `float64` arrays, for speed;
- `Wide` arrays, where doubles would underflow;
- `object` arrays of mpmath numbers, for many digits;
- `series.Series` arrays of truncated polynomials, for orders.
"""
