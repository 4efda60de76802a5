"""Shows what `check` found."""
