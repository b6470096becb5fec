"""How one value came about, down to the rows of the inputs."""
