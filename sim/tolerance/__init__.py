"""Finds what the tolerances of laminate and process do to finished copper."""
