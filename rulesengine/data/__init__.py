"""Users' files and DataFrames to typed tables, and results to files."""
