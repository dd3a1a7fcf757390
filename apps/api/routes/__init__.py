"""One module for each group of routes: its serializers, its operations, then its addresses.

The docstrings of operations are published in the schema.
"""
