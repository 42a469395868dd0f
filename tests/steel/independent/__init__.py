"""Checks the steel examples with a frame solver and clauses that share no code with Prumo."""
