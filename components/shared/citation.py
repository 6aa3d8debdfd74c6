"""How to cite the paper and the software. `CITATION.cff` says the same."""

import engine

PAPER_TITLE = "Fault-Tolerant Postselected Quantum Computation: Threshold Analysis"
PAPER_EPRINT = "quant-ph/0404104"
PAPER_URL = f"https://arxiv.org/abs/{PAPER_EPRINT}"

BIBTEX = f"""\
@misc{{knill2004threshold,
  author        = {{Knill, E.}},
  title         = {{{PAPER_TITLE}}},
  year          = {{2004}},
  eprint        = {{{PAPER_EPRINT}}},
  archivePrefix = {{arXiv}},
}}

@misc{{thresholdexplorer,
  author = {{{{The Threshold Explorer authors}}}},
  title  = {{{{Threshold Explorer}}}},
  year   = {{2026}},
  note   = {{Software, version {engine.__version__}}},
}}
"""
