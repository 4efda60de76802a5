"""Holds a response against its specification, and gives the verdict."""
