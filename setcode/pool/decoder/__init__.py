"""Reads to a file, in the order that a read travels.

`identify` the pool, `demultiplex` the reads into `bins` by block, rebuild strands by `consensus`,
decode the `blocks`, and `report`. `pipeline` joins these.
"""
