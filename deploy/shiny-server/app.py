"""popdyn as an app of Shiny Server. Put this file in /srv/shiny-server/ecology/."""

import os

# Shiny Server hands an app none of its own environment, so the settings go here.
os.environ.update(
    POPDYN_COURSE="",  # a folder that the user shiny owns, outside /srv/shiny-server
    POPDYN_INSTRUCTOR_KEY="",
    POPDYN_PUBLIC_URL="",
)

from popdyn.asgi import app  # noqa: F401
