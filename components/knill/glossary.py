"""The terms that the page explains where they appear."""

from components.knill.reports.threshold import DEFINITION, PSEUDO_DEFINITION
from components.shared.terms import Terms
from engine.knill.physics.level import FAILURE
from engine.knill.point import UNRELIABLE_QUALITY

TERMS: Terms = {
    "given acceptance": (
        "Counting only the runs in which no check, at any level, found an error. All other runs "
        "are thrown away, and at high rates that is nearly all of them."
    ),
    "scales": ("More levels can make its error as small as you like: it lies below the threshold."),
    "threshold": DEFINITION,
    "universal": (
        "With enough levels, the point can run any algorithm: it scales, and the magic states that "
        "T gates take are injected with an error that 15-to-1 distillation can remove."
    ),
    "distillation limit": (
        "The error below which 15-to-1 distillation with perfect gates improves a magic state. The "
        "map draws where the bound on an injected state's error reaches it, with enough levels, "
        "and with the decoding error of the paper's tables."
    ),
    "threshold of distillation": (
        "The input error below which a round with these gates improves a state. With perfect "
        "gates it is the distillation limit."
    ),
    "floor": "The error that further rounds cannot lower, since their own gates add as much.",
    "raw state": "A magic state that was injected, and has not been distilled.",
    "pseudo-threshold": PSEUDO_DEFINITION,
    "ray": (
        "All the points with the same ratio of preparation error to CNOT error as this one. Moving "
        "along it raises or lowers every physical error together."
    ),
    "spectator": (
        "The four-qubit code has room for two logical qubits. One holds the data. The other, the "
        "spectator, is kept in the state 0 or + as one more check: 0 suppresses X errors, and + "
        "suppresses Z errors."
    ),
    "schedule": "The choice of spectator, 0 or +, at each level.",
    "staircase": (
        f"The grey steps on the map. Above them the independence quality passes "
        f"{UNRELIABLE_QUALITY} at some level, and the analysis is unreliable."
    ),
    "independence quality": (
        "The largest factor by which the fitted, independent errors miss the Bell pair's true "
        f"ones. Higher is worse: 1 is perfect, and past {UNRELIABLE_QUALITY} is unreliable."
    ),
    "fit": (
        "At each level, the Bell pair's correlated errors are replaced with independent ones. The "
        "paper's fit is meant as a bound, and the tight fit is an estimate."
    ),
    "purification": (
        "Checking a Bell pair against copies of itself, and keeping it only if no error shows. A "
        "cycle checks once for X errors and once for Z errors."
    ),
    "levels": (
        "How many times the code is nested in itself. Each level takes four times the qubits. A "
        f"point fails at the first level whose worst gate errs more often than {FAILURE}."
    ),
    "marginal": "The chance of that error on the worse of the CNOT's two qubits.",
    "decode": "Turning a logical qubit back into one physical qubit, with physical gates.",
    "likelihood": "An error's probability, divided by the probability of no error.",
    "syndrome": "The set of checks that an error flips.",
    "bias": "How much more weight the errors that hold nothing but Z get, out of the same total.",
}
