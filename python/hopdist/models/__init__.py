"""Model families. The public ones are exported by the top-level package."""
