"""Estimates from shots: a check on the exact values, or all there is for too wide a circuit."""
