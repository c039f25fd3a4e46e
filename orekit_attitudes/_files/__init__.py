"""Orbits in; attitude in and out."""
