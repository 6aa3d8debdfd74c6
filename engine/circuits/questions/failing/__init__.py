"""The parts of the search for the likeliest failing sets of faults."""
