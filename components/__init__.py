"""What users see: reports, figures and exports as pure functions, and the page that shows them.

Only `site`, `shared.page` and the `panels` import Dash, so the command line starts without it.
"""
