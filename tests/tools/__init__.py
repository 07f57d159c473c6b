"""What is run by hand, through the Makefile."""
