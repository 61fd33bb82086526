"""From smart-card taps, or counts and an OD matrix, to loads. Never on the path of a query."""
