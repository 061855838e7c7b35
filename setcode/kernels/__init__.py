"""Typed, checked faces of the native kernels. Nothing here knows what a strand is."""
