"""Reads the structure of a process or design FMEA, above its rows."""
