"""Lets `python -m cli` stand in for the installed command."""

import sys

from cli import main

sys.exit(main())
