"""Choosing among rules. Works on any results, and never simulates."""
