"""Any noisy circuit, exactly. Start reading at `analysis.py`.

`reading` turns a Stim file into faults, `planning` finds a cheap way to add them all up, and
`running` has the kernel that does so. `sums` puts those together, `questions` asks more of the
result, and `sampling` checks it.
"""
