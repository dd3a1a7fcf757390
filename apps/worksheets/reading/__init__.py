"""From sheets of text cells to failure modes. `reader.read_worksheet` is the way in."""
