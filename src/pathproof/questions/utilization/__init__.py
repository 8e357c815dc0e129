"""Which links fill up, under every failure."""
