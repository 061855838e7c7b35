"""Address schemes: each recovers the true addresses from a damaged set, and so the row order."""
