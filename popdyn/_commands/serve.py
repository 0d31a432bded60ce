"""`popdyn serve`: runs the web app, wherever the package is installed."""

import argparse
import errno
import os
import socket

from popdyn._commands.app_folder import prepare_process


def configure(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)"
    )
    where.add_argument(
        "--class",
        dest="host",
        action="store_const",
        const="0.0.0.0",
        help="let phones on this network in, and show them its address (same as --host 0.0.0.0)",
    )
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    parser.add_argument(
        "--workers",
        type=int,
        default=1,
        help="server processes; on Windows keep to 1 (default: %(default)s)",
    )
    parser.add_argument("--course", metavar="FOLDER", help="your own tours, data and lessons")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    host, port = options.host, options.port
    if not 1 <= port <= 65535:
        raise SystemExit(f"popdyn: --port must be from 1 to 65535, not {port}")
    if not 1 <= options.workers <= 64:
        raise SystemExit(f"popdyn: --workers must be from 1 to 64, not {options.workers}")
    _check_address(host, port)
    prepare_process()
    import uvicorn

    from modules import for_commands

    # A bad setting stops here, once, whatever --workers is.
    serving = for_commands.prepare_serving(host, port, options.course)
    print(serving.greeting, flush=True)
    uvicorn.run("app:app", host=host, port=port, workers=options.workers, **serving.options)
    return 0


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            if os.name == "posix":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port))
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise SystemExit(f"popdyn: port {port} is in use; choose another with --port") from None
        raise SystemExit(f"popdyn: cannot listen on {host} port {port}: {error}") from None
