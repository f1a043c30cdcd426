"""Guess the values of one parameter for which claims hold, and witnesses for the rest."""
