"""Store a file in DNA, and get it back from reads."""
