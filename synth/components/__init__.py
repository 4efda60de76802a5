"""The ideal networks of dividers, hybrids, couplers, matches and bias tees."""
