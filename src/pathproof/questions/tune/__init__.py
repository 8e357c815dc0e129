"""`tune`: new metrics that lower the greatest load, or that break fewer pairs."""
