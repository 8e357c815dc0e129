"""What share of the time each promise is kept."""
