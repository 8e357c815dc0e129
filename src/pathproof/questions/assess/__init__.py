"""Many cuts of one network, put together into findings."""
