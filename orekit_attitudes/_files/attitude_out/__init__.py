"""Attitude out: one module a format, chosen by `writing.py`."""
