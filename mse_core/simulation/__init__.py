"""From a study to results: random draws, the closed loop, statistics, the cache and executors."""
