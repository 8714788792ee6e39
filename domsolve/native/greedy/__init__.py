"""A first solution and a first bound."""
