"""What only the hybrid model has: thresholds, the notice of crossings, and grey working."""
