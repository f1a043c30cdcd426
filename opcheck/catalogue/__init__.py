"""Named operators: the built-in ones, the user's own, and what an operand means."""
