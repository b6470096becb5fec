"""Proofs about a spec, made before any data is read."""
