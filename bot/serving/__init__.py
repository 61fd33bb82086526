"""Running for a city: durable updates, webhooks, background work and health."""
