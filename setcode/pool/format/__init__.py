"""What a pool is, bit for bit: its layout, its descriptor and its blocks."""
