"""The kinds of attitude. Each is one file that implements `AttitudeModel`."""
