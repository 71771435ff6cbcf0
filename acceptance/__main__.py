"""`python -m acceptance` is the `acceptance` command."""

from acceptance.cli import main

main(prog_name="acceptance")
