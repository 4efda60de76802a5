"""Turns a job into plain results, which know nothing of how they are shown or stored."""
