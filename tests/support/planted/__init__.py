"""Named faults that can be planted in the product, to test `verify`. Each module exports `FAULTS`."""
