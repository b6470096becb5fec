"""Loads specs as running evaluators, and keeps the compiled code between runs."""
