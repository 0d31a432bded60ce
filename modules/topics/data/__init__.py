"""Fit the models to real counts: a published series, a file, or pasted cells."""

from pathlib import Path

from modules.kit import Topic
from modules.topics.data import (
    analysis,
    best_fit,
    by_eye,
    compare,
    controls,
    course_files,
    groups,
    results,
    table,
)
from popdyn.fitting.parameters import PARAMETERS

TOPIC = Topic(
    folder=Path(__file__).parent,
    parameters=PARAMETERS,
    calculate=analysis.calculate,
    readouts=results.readouts,
    unused=controls.unused,
    tweaks=controls.tweaks,
    on_upload="example=upload&held_back=0&sheet=0&decimal=auto&dates=auto&zeros=ask&"
    + "block=1&logged=ask&where=&by=&replicates=&find=&"
    + "&".join(f"{name}=0" for name in controls.COLUMN_NAMES),
    with_data=course_files.with_data,
    views=(best_fit.VIEW, by_eye.VIEW, compare.VIEW, groups.VIEW, table.VIEW),
)
