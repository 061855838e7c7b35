"""A file to strands: read the data, plan the layout, write each block."""
