"""The API's description, in OpenAPI 3.1. A test holds every route's answers to it."""
