"""Puts a filter on a larger board, as a footprint or as a test coupon with connectors."""
