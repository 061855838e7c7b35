"""What a sequencing run holds: the decoder's steps, run for their figures and not for the file.

`references` spells some of a pool's strands, `calls` maps the reads to those, `findings` holds the
result, and `plot` draws it.
"""
