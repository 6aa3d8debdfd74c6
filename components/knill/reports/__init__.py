"""Results in words and tables. The page and the command line show the same reports."""
