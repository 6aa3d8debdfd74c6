"""What users see: reports, figures and exports as pure functions, and the page that shows them.

Only `page` and `panels` import Dash, so the command line starts without it.
"""
