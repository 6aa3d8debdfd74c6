"""The sum over all faults: its plan for one circuit, its slices, and the digits that it keeps."""
