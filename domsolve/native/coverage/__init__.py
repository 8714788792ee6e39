"""Branch and bound for coverage and shares."""
