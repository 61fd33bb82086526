"""Everything that a person sees: the Telegram bot and the command line."""
