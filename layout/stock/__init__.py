"""The capacitors and coils that can be bought or wound, each with its equivalent circuit and ratings."""
