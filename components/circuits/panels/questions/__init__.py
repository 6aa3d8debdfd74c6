"""The questions that follow the answer: a module, and a tab, for each."""
