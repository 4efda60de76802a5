"""Describes laminates and fabrication rules, and holds the library of both."""
