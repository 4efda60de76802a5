"""Shows the steps of a synthesis."""
