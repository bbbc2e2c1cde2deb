"""What a search needs of the kernel's encodings, and the checker does not: the way from a model to a schedule."""
