"""What is the worst that N failures can do."""
