"""Declares each choice of `--format`, one a file.

Each module defines `FORMAT`. All are imported for `--help`, so each imports its writer only when it writes.
"""
