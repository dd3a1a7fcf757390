"""Groups the rows of a flat worksheet into a structure."""
