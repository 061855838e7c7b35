"""Bytes to blocks of lines, whatever their compression, encoding and line endings."""
