"""Who goes to an alarm, and the words that send them."""
