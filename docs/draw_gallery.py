"""Redraws the pictures that gallery.md shows; `./dev gallery [NAME...]` runs this.

A picture's name is that of its case, and its title holds the options for modejump-plot.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
PICTURE = re.compile(r'\(pictures/gallery/(\w+)\.png(?: "([^"]*)")?\)')
LARGEST = (1000, 600)


def draw(program: str, name: str, options: list[str], folder: Path) -> None:
    result, drawn = folder / f"{name}.h5", folder / f"{name}.png"
    subprocess.run([program, "run", DOCS.parent / f"cases/{name}.toml", "--quiet", "-o", result],
                   check=True)
    subprocess.run([program + "-plot", result, "-o", drawn, *options], check=True,
                   stdout=subprocess.DEVNULL)
    picture = Image.open(drawn).convert("RGB")
    picture.thumbnail(LARGEST)
    # A palette makes the file about a third of the size.
    target = DOCS / f"pictures/gallery/{name}.png"
    picture.quantize().save(target, optimize=True)
    print(target)


def main(program: str, *wanted: str) -> None:
    listed = dict(PICTURE.findall((DOCS / "gallery.md").read_text(encoding="utf-8")))
    if not set(wanted) <= set(listed):
        sys.exit(f"The gallery has only these: {', '.join(listed)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in wanted or listed:
            draw(program, name, listed[name].split(), Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
