"""The report that explains a plan: one document, for the terminal, Markdown and HTML."""
