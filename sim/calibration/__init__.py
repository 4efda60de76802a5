"""Infers the real substrate from a measured board."""
