"""From a file that fits the schema to a `Project`: ids are looked up and shorthands spelled out."""
