"""Text to queries: stations, times and weights."""
