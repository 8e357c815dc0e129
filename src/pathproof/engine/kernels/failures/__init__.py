"""Enumerating, bounding and improving sets of failures."""
