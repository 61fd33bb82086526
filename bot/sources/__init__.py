"""Where live data and new timetables come from. Nothing here knows of Telegram."""
