"""`popdyn serve` on a made-up laptop. It reads its interfaces from a file and stays on loopback."""

import json
import sys
from pathlib import Path

import ifaddr
import uvicorn

from popdyn._commands import main, serve


def adapters(pairs):
    return [ifaddr.Adapter(name, name, [ifaddr.IP(ip, 24, name)]) for name, ip in pairs]


def command(interfaces_file):
    return [sys.executable, "-m", "tests.support.laptop", str(interfaces_file), "serve"]


if __name__ == "__main__":
    listed, run = Path(sys.argv.pop(1)), uvicorn.run

    def run_on_loopback(app, host, **options):
        print(f"Asked to listen on {host}", flush=True)
        run(app, host="127.0.0.1", **options)

    ifaddr.get_adapters = lambda: adapters(json.loads(listed.read_text()).items())
    serve._check_address = lambda host, port: None
    uvicorn.run = run_on_loopback
    main()
