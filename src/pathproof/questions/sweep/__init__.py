"""`cut` over a grid of limits, pair sets, methods and seeds."""
