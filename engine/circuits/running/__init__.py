"""From a plan and some rates to numbers."""
