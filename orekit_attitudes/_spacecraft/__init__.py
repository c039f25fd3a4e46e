"""Precise orbit determination: the spacecraft, its surfaces and its measurement modifiers."""
