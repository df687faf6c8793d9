"""Spreading work over executors, job arrays and restarts."""
