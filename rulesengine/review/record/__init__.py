"""The record of a run: its manifest, and whether it can be reproduced."""
