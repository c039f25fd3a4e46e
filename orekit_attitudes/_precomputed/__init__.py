"""Attitude made once along a reference orbit, and served by Orekit's own classes."""
