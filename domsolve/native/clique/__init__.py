"""Maximum-clique search."""
