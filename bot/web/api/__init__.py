"""The HTTP API. Scripts depend on its routes and keys: add to them, and never change them."""
