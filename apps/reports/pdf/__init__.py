"""Laying reports out on A4 pages."""
