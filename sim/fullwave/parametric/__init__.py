"""One solution as a model of every variable. docs/solver.md gives the method."""
