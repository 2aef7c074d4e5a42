"""The day as a network, on which every method and bound works."""
