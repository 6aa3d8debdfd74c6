"""A circuit's results in words and tables, for the page and the command line alike."""
