"""The trust-region search in which a cheap model proposes wells and a dearer one judges them."""
