"""Moves dimensions until the response is the one asked for."""
