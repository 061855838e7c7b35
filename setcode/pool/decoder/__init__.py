"""Reads to a file. A read travels through these modules, in this order:

    reads          files or strings, cut into a piece for each task
    identify       which pool they are of. In a `sample` of them, `sightings` reads descriptors,
                   and the letters around those give the `flanks` and the reads' `structure`
    demultiplex    where in a read its strands lie, and the block of each
    bins           the shuffle by block, on `storage`; `gather` takes a block's reads back
    assemble       only if need be: strands in reads that show no start, by their overlaps
    consensus      clusters of noisy reads, to strands
    blocks         strands to data, by the outer code
    output         blocks to the verified file, and the `report`

`pipeline` plans those steps as tasks, and `calls` has the public functions.
"""
