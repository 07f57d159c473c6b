"""Looks at this computer, and says what keeps it from driving a panel. It changes nothing."""
