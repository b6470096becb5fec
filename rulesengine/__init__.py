"""Methodologies as checked specs."""
