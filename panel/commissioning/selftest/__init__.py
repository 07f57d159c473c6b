"""A walk through every wire of a built panel, with a person as its eyes, ears and fingers."""
