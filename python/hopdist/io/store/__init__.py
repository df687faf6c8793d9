"""The saved format, and exports of results."""
