"""Shows a yield study."""
