"""Subscriptions to the outbox, and the outbox to Telegram."""
