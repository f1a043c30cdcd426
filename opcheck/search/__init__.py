"""Untrusted search: whatever it proposes, the kernel checks."""
