"""Turns flags into one call, and its result into text and an exit status.

Each module defines `command`, and imports what is slow inside it, so that `--help` stays quick.
"""
