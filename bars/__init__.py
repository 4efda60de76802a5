"""Designs interdigital filters of metal bars in a box, with the tuner and the report that boards use."""
