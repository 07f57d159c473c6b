"""The generated parts of the manual. `make docs` rewrites them; a test fails while they are stale."""
