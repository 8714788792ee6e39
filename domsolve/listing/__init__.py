"""All the solutions: listed, counted, or summed up as a backbone."""
