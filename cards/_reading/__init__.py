"""From cells to cards: `form` finds a card's parts, and `settle` reads them with the roster."""
