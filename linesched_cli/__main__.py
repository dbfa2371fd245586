"""`python -m linesched_cli`."""

from linesched_cli.commands.main import main

if __name__ == "__main__":
    main(prog_name="linesched")
