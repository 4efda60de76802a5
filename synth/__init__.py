"""Turns a specification into ladders and ideal lines, with no physical dimension."""
