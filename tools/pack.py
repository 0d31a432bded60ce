"""Makes npm's files small, from node_modules/ into packed/. tools/fetch.py runs it."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import brotli
import zopfli.gzip
from fontTools import subset

PACKAGES, PACKED = Path("node_modules"), Path("packed")
PLOTLY = PACKAGES / "plotly.js-basic-dist-min"
MATHS = PACKAGES / "@fontsource/stix-two-math"
EMOJI = PACKAGES / "twemoji-colr-font"
FFLATE = PACKAGES / "fflate"

# More than the lessons use, since instructors write their own. Other signs come from the device.
MATHS_RANGES = [
    (0x20, 0x7E),  # ASCII
    (0x391, 0x3A9),  # upright Greek capitals
    (0x3B1, 0x3C9),  # small Greek
    (0x1D434, 0x1D467),  # italic Latin
    (0x1D49C, 0x1D4B5),  # script capitals, less those in MATHS_SIGNS
    (0x1D6FC, 0x1D71B),  # italic small Greek
]
MATHS_SIGNS = (
    "\u00a0ℎℬℰℱℋℐℒℳℛ¯°±·×÷ˆˉ˙˜\u0302\u0303\u0304\u0305\u0307‖‾…′″←→⇒∂∈∏∑−∗√∝∞∣∫∼≈≠≡≤≥≪≫⋅⋮⋯⋱⌈⌉⌊⌋⟨⟩ϕϵ"
)


def cut_font(source: Path, name: str, characters: Iterable[int]) -> None:
    options = subset.Options(
        flavor="woff2",
        hinting=False,
        layout_features=["ccmp", "dtls", "flac", "kern"],
        name_IDs=["*"],  # these hold the copyright and the licence
    )
    font = subset.load_font(source, options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=characters)
    cutter.subset(font)
    subset.save_font(font, PACKED / name, options)


def main() -> None:
    PACKED.mkdir()
    plotly = (PLOTLY / "plotly-basic.min.js").read_bytes()
    (PACKED / "plotly.js.gz").write_bytes(zopfli.gzip.compress(plotly, numiterations=5))
    (PACKED / "plotly.js.br").write_bytes(brotli.compress(plotly))
    fflate = (FFLATE / "esm/browser.js").read_bytes()
    (PACKED / "fflate.js.gz").write_bytes(zopfli.gzip.compress(fflate, numiterations=5))

    maths = [code for first, last in MATHS_RANGES for code in range(first, last + 1)]
    maths += map(ord, MATHS_SIGNS)
    cut_font(MATHS / "files/stix-two-math-latin-400-normal.woff2", "maths.woff2", maths)
    emoji = Path("pictographs.txt").read_text(encoding="utf-8") + "\ufe0f"
    cut_font(EMOJI / "twemoji.woff2", "emoji.woff2", map(ord, emoji))

    for name, package in {
        "plotly": PLOTLY,
        "maths": MATHS,
        "emoji": EMOJI,
        "fflate": FFLATE,
    }.items():
        shutil.copy(package / "LICENSE", PACKED / f"{name}-licence.txt")


if __name__ == "__main__":
    main()
