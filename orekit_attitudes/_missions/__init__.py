"""Missions by name or table, and what is commanded of them."""
