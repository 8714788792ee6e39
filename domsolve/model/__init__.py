"""The compiled forms, and what is done to them before an engine sees them."""
