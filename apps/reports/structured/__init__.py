"""The documents of a structured project: the seven-step form and the control plan."""
