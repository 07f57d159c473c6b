"""A station's own locking table, saved from a spreadsheet, and how it differs from the derived one."""
