"""What both pages are built from. Nothing here knows either analysis."""
