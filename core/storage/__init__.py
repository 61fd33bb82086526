"""The database: its tables and the few queries on them."""
