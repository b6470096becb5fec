"""What reviewers and operators ask of a spec: changes, explanations and records."""
