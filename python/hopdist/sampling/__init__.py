"""Drawing graphs."""
