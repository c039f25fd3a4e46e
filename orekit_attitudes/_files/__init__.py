"""File formats. The modules at this level are what several formats share."""
