"""Searches among the routes between two nodes, and among trees."""
