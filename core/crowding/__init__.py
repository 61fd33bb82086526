"""How full trains are: typical loads, live reports, and the pipeline that computes loads."""
