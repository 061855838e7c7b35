"""Workers in other processes: connecting to Dask, checking them, and never waiting in vain."""
