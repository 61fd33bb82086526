"""Stations, lines and trains: what runs, where and when."""
