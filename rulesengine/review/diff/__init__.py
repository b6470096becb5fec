"""What changed between two specs, whether it changes any number, and by how much."""
