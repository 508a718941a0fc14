"""What waits for the air, from its proposal to its transmission."""
