"""Thin Cython bindings: <part>.pyx wraps the kernels in csrc/<part>/."""
