"""File formats. Each gives sheets of cells, and knows little of what a card says."""
