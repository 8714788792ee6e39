"""Rules that shrink a cover and keep its optimum."""
