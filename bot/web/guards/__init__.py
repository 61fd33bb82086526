"""What stands between the public and the page's routes."""
