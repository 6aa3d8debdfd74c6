"""From faults to a plan for adding them up. No plan depends on the rates."""
