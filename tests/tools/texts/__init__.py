"""`make texts`: gathers the marked texts into the Czech catalogues, and compiles them."""
