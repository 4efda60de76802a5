"""Reads other people's artwork."""
