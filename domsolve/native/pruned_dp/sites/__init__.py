"""The pruned DP for any local model: labels, demands, conflicts, or several columns to a site."""
