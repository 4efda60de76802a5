"""Describes the parts that a topology places, and unites them into a board."""
