"""The terms of the Circuits page, each explained where it first appears."""

TERMS = {
    "accepted": "No postselected detector fires in the run. Other runs are discarded.",
    "wrong": "Some observable is flipped, after any decoding. This is the logical error.",
    "attempts": "How many runs it takes, on average, to get one that is accepted.",
    "fault distance": (
        "The fewest faults that give an accepted, wrong run. At low noise the logical error goes "
        "as the noise to this power."
    ),
    "exact": (
        "Every combination of faults is added up, with nothing sampled or left out. Only the "
        "rounding of the last digits remains."
    ),
    "detector": "A parity of measurements that is fixed without noise. It fires if it flips.",
    "observable": "A parity of measurement results that stands for a logical outcome.",
    "postselected": "A run in which such a detector fires is discarded.",
    "best possible decoder": (
        "For each pattern of the detectors that are not postselected, it picks the likeliest "
        "value of the observables."
    ),
    "location": "One noise channel on one group of qubits, or one noisy measurement result.",
    "source": "All the locations that have one instruction name and tag, such as X_ERROR[idle].",
    "width": (
        "The bits of syndrome that the computation tracks at once. Each further bit doubles the "
        "time and the memory."
    ),
    "break-even": "Where the logical error equals the rate on the horizontal axis.",
    "detector error model": "Stim's list of errors and of what each flips: a .dem file.",
    "interval": "The true value is in it, in all but one sample of a thousand.",
}
