"""Simulated annealing over trips, with the flows kept exact after every move."""
