"""Defines the public functions and classes, as thin faces on the engine."""
