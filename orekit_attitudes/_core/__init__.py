"""The law, the beta rules and the mission tables. Nothing here touches Java."""
