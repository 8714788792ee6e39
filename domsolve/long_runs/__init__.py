"""Searches that outlast a process: checkpoints, shards and clusters."""
