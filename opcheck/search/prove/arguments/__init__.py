"""Proofs that are planned from the top, as a textbook has them. The search by cases proves their small lemmas."""
