"""What every engine is, and what the engines of one solve share."""
