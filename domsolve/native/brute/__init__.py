"""Every subset."""
