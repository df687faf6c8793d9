"""What is found by searching graphs: measure, simulate and compare."""
