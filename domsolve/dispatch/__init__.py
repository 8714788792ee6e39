"""Deciding which engines run, and running them."""
