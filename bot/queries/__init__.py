"""Trips as scripts ask for them, by command line, batch or HTTP, and their answers as JSON."""
