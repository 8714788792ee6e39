"""The dynamic program with tables of undominated states."""
