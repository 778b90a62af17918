"""What a tab is looking at, and the results and background tasks behind it."""
