"""From the text of a Stim circuit or error model to its faults."""
