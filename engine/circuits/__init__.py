"""Any noisy Clifford circuit, exactly. Start reading at `analysis.py`.

`reading` turns a Stim file into faults, `planning` finds a cheap way to add them all up, and
`running` does so at given rates.
"""
