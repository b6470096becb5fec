"""Documents and reports as HTML."""
