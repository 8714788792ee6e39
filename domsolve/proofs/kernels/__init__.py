"""Branch and bound that writes its own proof."""
