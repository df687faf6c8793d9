"""Graphs and results, and the ways to choose among their nodes."""
