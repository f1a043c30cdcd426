"""All that is trusted: the only code that can say proved or refuted. See docs/trust.md."""
