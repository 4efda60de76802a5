"""The specification as the workbench holds it: its text, its history, and each way to change it."""
