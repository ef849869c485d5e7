"""The widget that shows one of `reporting`'s charts."""
