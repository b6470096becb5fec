"""From a spec as written to a checked model, one pass a file. `pipeline` lists them."""
