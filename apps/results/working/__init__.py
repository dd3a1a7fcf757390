"""One failure mode's scores, step by step, so that an auditor can redo them by hand."""
