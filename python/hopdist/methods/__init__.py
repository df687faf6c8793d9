"""The ways to find a model's path lengths. `table` lists them."""
