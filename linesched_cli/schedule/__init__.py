"""The result: its file, its cost, its float and its independent verifier."""
