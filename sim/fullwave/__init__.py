"""Predicts a response from the fields, by the method of moments. docs/solver.md leads into it."""
