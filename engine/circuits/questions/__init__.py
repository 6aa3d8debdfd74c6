"""The questions that follow a result: how a circuit fails, and what would improve it."""
