"""What the dispatchers are told of each kind of event, a file for each topic."""
