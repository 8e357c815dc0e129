"""Shortest paths first: distances and trees of routes, and their incremental repair."""
