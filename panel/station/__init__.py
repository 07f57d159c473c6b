"""Station files, the bundled stations, and the one builder that makes a station of them."""
