"""Turns electrical values into copper, and copper into files and back."""
