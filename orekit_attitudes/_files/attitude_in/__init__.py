"""Measured attitude in: one module a format, chosen by `reading.py`."""
