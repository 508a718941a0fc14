"""What Command asks for, and its corrections."""
