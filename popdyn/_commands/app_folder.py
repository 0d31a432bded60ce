"""Where the web app is. Only after `prepare_process` can `modules.for_commands` be imported."""

import os
import sys
from pathlib import Path


def app_folder() -> Path:
    """A wheel carries the app inside the package; a checkout has it beside the package."""
    package = Path(__file__).parents[1]
    return package / "_app" if (package / "_app").is_dir() else package.parent


def prepare_process() -> None:
    """What has to happen before the app is imported."""
    # The arrays are small, and threads of the numerical libraries would only fight for the cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    sys.path.insert(0, str(app_folder()))
