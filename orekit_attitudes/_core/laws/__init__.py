"""The attitude laws, and the kinematics that they share."""
