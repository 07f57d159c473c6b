"""Czech and English."""
