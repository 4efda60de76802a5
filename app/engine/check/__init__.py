"""Holds copper against fabrication rules, substrates and tolerances."""
