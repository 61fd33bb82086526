"""Messages that the bot sends unasked: crowding alerts, disruptions, digests and commutes."""
