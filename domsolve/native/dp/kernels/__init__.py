"""Orders, plans and tables of the dynamic program."""
