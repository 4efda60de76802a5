"""Describes finished copper, and measures it against the fabrication rules."""
