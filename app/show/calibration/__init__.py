"""Shows what `calibrate` found."""
