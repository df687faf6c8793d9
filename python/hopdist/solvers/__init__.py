"""Numerical methods on types of nodes: arrays in, arrays out."""
