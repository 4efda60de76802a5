"""The page, drawn from the state. No view keeps anything of its own."""
