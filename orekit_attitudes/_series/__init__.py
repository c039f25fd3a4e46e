"""Attitude at many epochs, and what is made from it."""
