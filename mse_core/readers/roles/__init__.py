"""What each column is for: results, catch and CPUE, or observations."""
