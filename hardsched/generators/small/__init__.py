"""Small sources to try a reduction on, and their answers by brute force."""
