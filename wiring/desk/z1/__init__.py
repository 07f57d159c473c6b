"""The desk of `desk = "z1"`: one mosaic in the manner of the AŽD 71, with its switches and sealed buttons."""
