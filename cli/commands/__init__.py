"""One module for each command. Its docstring is its help, and it has `configure` and `run`."""

COMMANDS = (
    "serve",
    "exact",
    "sweep",
    "point",
    "grid",
    "threshold",
    "plot",
    "schedule",
    "cost",
    "standard",
    "distill",
    "orders",
    "network",
    "circuit",
    "paper",
)
