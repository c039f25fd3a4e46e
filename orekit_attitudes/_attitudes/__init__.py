"""What an attitude is, in `model.py`, and a file for each kind."""
