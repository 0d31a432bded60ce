"""`popdyn serve`: runs the web app, wherever the package is installed."""

import argparse
import errno
import importlib
import os
import socket
import sys
from pathlib import Path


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


def app_folder() -> Path:
    """A wheel carries the app inside the package; a checkout has it beside the package."""
    package = Path(__file__).parent
    return package / "_app" if (package / "_app").is_dir() else package.parent


def prepare_process() -> None:
    """What has to happen before the app is imported."""
    # The arrays are small, and threads of the numerical libraries would only fight for the cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    sys.path.insert(0, str(app_folder()))


def readable_course(given: str, name: str) -> Path:
    """Stops the command if it is not. The app's folder must be on the import path."""
    settings = importlib.import_module("modules.serving.settings")
    try:
        return Path(settings.course_folder(given, name))
    except settings.SettingError as fault:
        raise SystemExit(f"popdyn: {fault}") from None


def run(options: argparse.Namespace) -> int:
    host, port = options.host, options.port
    if not 1 <= port <= 65535:
        raise SystemExit(f"popdyn: --port must be from 1 to 65535, not {port}")
    if not 1 <= options.workers <= 64:
        raise SystemExit(f"popdyn: --workers must be from 1 to 64, not {options.workers}")
    _check_address(host, port)
    prepare_process()
    if options.course:
        os.environ["POPDYN_COURSE"] = str(readable_course(options.course, "--course"))
    launch = importlib.import_module("modules.kit.site.launch")
    os.environ[launch.HOST_VARIABLE] = host
    # A bad setting stops here, once, whatever --workers is.
    settings = importlib.import_module("app").settings
    server_options = importlib.import_module("modules.serving.options").SERVER_OPTIONS

    import uvicorn

    on_network = launch.listens_on_network()
    name = "127.0.0.1" if on_network else f"[{host}]" if ":" in host else host
    print(f"popdyn is at http://{name}:{port}/ (Ctrl-C stops it)", flush=True)
    if on_network:
        print(_for_phones(settings.public_url, port), flush=True)
    uvicorn.run(
        "app:app",
        host=host,
        port=port,
        workers=options.workers,
        forwarded_allow_ips=list(settings.trusted_proxies),
        **server_options,
    )
    return 0


def _for_phones(public_url: str, port: int) -> str:
    if public_url:
        return f"Phones open {public_url}"
    found = importlib.import_module("modules.kit.site.network").addresses()
    places = [f"http://{each.ip}:{port}/ ({each.kind}, {each.interface})" for each in found]
    lines = ["Phones open " + "\n         or ".join(places)] if found else []
    if not any(each.likely for each in found):
        lines.append("This computer seems to be on no network. Join the Wi-Fi: QR codes follow.")
    return "\n".join(lines)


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
