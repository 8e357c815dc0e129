"""What is the cheapest fix."""
