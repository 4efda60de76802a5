"""Predicts a response quickly, from the circuit that the placed parts make."""
