"""Larger pieces of the dashboard, each serving one task."""
