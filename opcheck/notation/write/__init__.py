"""Terms as mathematicians write them, in LaTeX, HTML and words."""
