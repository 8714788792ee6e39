"""The depth-first searches, and their bounds."""
