"""Shows results as text, JSON, plots and HTML."""
