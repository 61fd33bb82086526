"""Pure functions from a result to text, buttons and pictures."""
