"""From the bytes of a file to sheets of text cells. Nothing here knows what an FMEA is."""
