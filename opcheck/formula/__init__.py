"""Only a forwarding address, for pickled pairs."""
