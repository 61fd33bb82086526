"""Reads a feed's fares: Fares v1 and Fares v2."""
