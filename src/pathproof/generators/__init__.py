"""Random networks, and random pairs in them."""
