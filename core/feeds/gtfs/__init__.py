"""GTFS, in and out. docs/gtfs.md says what is read and what is inferred."""
