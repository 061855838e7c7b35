"""Blocks of lines, or a binary file, to reads: a module for each format."""
