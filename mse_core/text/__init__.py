"""Findings as sentences, and numbers as people read them. Nothing reads a sentence back."""
