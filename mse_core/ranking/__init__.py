"""A request to rank rules, for one person or a group; and tuning a rule."""
