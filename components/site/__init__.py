"""The site around both pages: its frame, its state, its routes, its manual and its server."""
