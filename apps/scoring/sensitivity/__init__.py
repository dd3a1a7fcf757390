"""What becomes of the ranking when the assumptions behind it change."""
