"""From a query to ranked journeys. Synchronous; knows no file, no SQL and no clock."""
