"""Comparing a study with its publication, and calibrating it."""
