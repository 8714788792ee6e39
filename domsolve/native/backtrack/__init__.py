"""Branch and bound over the columns of a cover."""
