"""The constraints on wells: checking them, and moving wells until they hold."""
