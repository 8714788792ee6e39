"""The automorphisms of a cover."""
