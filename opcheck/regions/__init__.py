"""The values of one parameter for which a pair is adequate. Search guesses the pieces; the kernel decides each."""
