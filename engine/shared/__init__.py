"""The little that both analyses share: GF(2), sources of faults, input, and progress."""
