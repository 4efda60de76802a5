"""Gives the network of ideal lines for each family of filters."""
