"""Condition a surplus-production study on catch and CPUE."""
