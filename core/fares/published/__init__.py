"""Fares that an operator publishes as rules: fare classes (GTFS v1), or fare products (v2)."""
