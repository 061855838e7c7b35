"""A sequencing run: files, folders and pipes, read whole or in pieces, with mates paired by name.

A *text* is bytes with a read on each line, or a pair of mates with a tab between them.
"""
