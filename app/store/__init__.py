"""Reads design and board files, and makes the set of files that a build writes."""
