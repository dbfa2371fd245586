"""From bytes to plain data: encodings, YAML, and single numbers and dates."""
