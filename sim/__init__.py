"""Predicts the response of copper, and draws conclusions from it."""
