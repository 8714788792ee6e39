"""Renumbering, so that what is used together lies together in memory."""
