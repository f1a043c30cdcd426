"""What people type into terms, and terms back out."""
