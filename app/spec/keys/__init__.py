"""Declares each key of a specification once, for reading, for messages and for the schema."""
