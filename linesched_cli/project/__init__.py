"""Reading a project file into a validated `Project`."""
