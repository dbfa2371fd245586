"""The keys of a project file. Their docstrings become the reference and the editor's hints."""
