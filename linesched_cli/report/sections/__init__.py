"""One module per section of the report. Each turns a plan into parts of the document."""
