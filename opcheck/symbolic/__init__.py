"""Algebra on terms that nothing has to trust: whatever it gives is proved, or only guides a search."""
