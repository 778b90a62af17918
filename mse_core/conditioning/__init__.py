"""A study from a fishery's own data."""
