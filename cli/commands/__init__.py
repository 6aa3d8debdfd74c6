"""One module for each command. Its docstring is its help, and it has `configure` and `run`."""

from types import ModuleType

from cli.commands import (
    circuit,
    cost,
    exact,
    grid,
    network,
    orders,
    paper,
    plot,
    point,
    schedule,
    serve,
    standard,
    sweep,
    threshold,
)

COMMANDS: dict[str, ModuleType] = {
    module.__name__.rpartition(".")[2]: module
    for module in (
        serve,
        exact,
        sweep,
        point,
        grid,
        threshold,
        plot,
        schedule,
        cost,
        standard,
        orders,
        network,
        circuit,
        paper,
    )
}
