"""Running many solves of one network, on local cores or on a Dask cluster."""
