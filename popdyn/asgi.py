"""The web app, for a host that starts it itself: `from popdyn.asgi import app`."""

import sys
from importlib.util import module_from_spec, spec_from_file_location

from popdyn._commands.app_folder import app_folder, prepare_process

prepare_process()
# Under a name of its own, since the host's file that imports this is usually `app` too.
_spec = spec_from_file_location("_popdyn_app", app_folder() / "app.py")
assert _spec is not None and _spec.loader is not None
_module = sys.modules[_spec.name] = module_from_spec(_spec)
_spec.loader.exec_module(_module)

app = _module.app
