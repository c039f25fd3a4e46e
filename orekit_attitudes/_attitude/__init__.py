"""Orekit attitude providers, attitude series, and the trajectories they are sampled on."""
