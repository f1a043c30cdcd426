"""Guess the parameter values for which claims hold, and witnesses for the rest."""
