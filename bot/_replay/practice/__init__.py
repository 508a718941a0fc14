"""A synthetic incident for a trainee to dispatch, made from a division's own cards."""
