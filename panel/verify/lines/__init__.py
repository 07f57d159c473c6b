"""The search of a worked line, with both ends of its block and the station's own routes to and from it."""
