"""Many t-norms against many implications."""
