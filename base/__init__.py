"""Handles what every layer needs: errors, units, documents and files."""
