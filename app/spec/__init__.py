"""Turns files, flags and mappings into a `Job`, and a `Job` back into a mapping."""
