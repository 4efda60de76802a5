"""Models transmission lines and their junctions."""
