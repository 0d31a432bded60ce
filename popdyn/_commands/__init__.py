"""The `popdyn` command."""

import argparse
from collections.abc import Sequence

from popdyn import __version__
from popdyn._commands import check, fit, serve


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="popdyn", description="Teach and fit models of population growth."
    )
    parser.add_argument("--version", action="version", version=f"popdyn {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    serve.configure(commands.add_parser("serve", help="run the web app"))
    fit.configure(commands.add_parser("fit", help="fit a model to a table of counts"))
    check.configure(commands.add_parser("check", help="find mistakes in a course folder"))
    options = parser.parse_args(arguments)
    return int(options.run(options))
