"""Distillation of magic states: a circuit of Knill's logical gates, for the circuit engine."""
