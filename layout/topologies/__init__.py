"""Places the parts of each kind of filter, one kind a file."""
