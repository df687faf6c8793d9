"""Measuring graphs."""
