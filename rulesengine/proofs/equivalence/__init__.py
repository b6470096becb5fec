"""Proves that two ways of writing a rule mean the same, or finds values on which they differ."""
