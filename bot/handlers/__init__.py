"""One file for each conversation. A handler parses, calls core and renders."""
