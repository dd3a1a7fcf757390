"""The report as a Word file, for those who must add to it."""
