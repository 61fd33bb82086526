"""Ways of pricing a journey: by distance, and by a feed's fare tables."""
