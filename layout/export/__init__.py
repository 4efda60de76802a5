"""Writes a board as files for other programs and for a board house."""
