"""All that generated evaluators import. It imports nothing else of ours."""
