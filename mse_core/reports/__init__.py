"""Findings as words, tables and figures, and the files that carry them away."""
