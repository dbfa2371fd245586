"""The translation of each rule of a project into the kinds of thing in `problem.model`."""
