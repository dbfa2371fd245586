"""From a plan to a verified result, with the other plans that it is measured against."""
