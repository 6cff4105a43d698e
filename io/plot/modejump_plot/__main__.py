"""The modejump-plot command."""

import argparse
import signal
import sys
from pathlib import Path

import matplotlib

from .pictures import Request, write_animation, write_picture
from .result import PlotError, Result
from .style import SETTINGS

WRITERS = {".png": write_picture, ".svg": write_picture, ".pdf": write_picture,
           ".gif": write_animation}


def place(text: str) -> tuple[str, float]:
    axis, _, value = text.partition("=")
    return axis.strip(), float(value)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="modejump-plot",
        description="Draw what suits a result: profiles, maps, mid-plane slices, probe histories, "
                    "or the timings of a comparison.",
        epilog="example: modejump-plot heat2d.h5 -o heat2d.gif")
    parser.add_argument("results", nargs="+", type=Path, metavar="RESULT.h5",
                        help="several results share one picture, each with its last snapshot")
    parser.add_argument("-o", "--output", type=Path, metavar="PICTURE",
                        help=".png, .svg, .pdf, or .gif for an animation (default: RESULT.png in "
                             "the current folder)")
    parser.add_argument("--show", choices=["field", "probes", "timings"], help="draw only this")
    parser.add_argument("--field", choices=["u", "laplacian", "flux"], help="draw this field")
    parser.add_argument("--at", type=place, action="append", metavar="AXIS=VALUE",
                        help="cut a solid here instead of in the middle (repeatable)")
    parser.add_argument("--snapshot", type=int, action="append", metavar="N",
                        help="draw this snapshot, counted from 0; -1 is the last (repeatable)")
    return parser.parse_args()


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = parse_arguments()
    picture = arguments.output or Path(arguments.results[0].stem + ".png")
    try:
        write = WRITERS.get(picture.suffix.lower())
        if write is None:
            raise PlotError(f"cannot draw {picture}; end its name in {', '.join(WRITERS)}")
        results = [Result(path) for path in arguments.results]
        picture.parent.mkdir(parents=True, exist_ok=True)
        matplotlib.rcParams.update(SETTINGS)
        write(Request(results, arguments.show, arguments.field, arguments.snapshot,
                      dict(arguments.at or ())), picture)
    except (PlotError, OSError) as error:
        print(f"modejump-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, PlotError) else 1
    print(picture)
    return 0


if __name__ == "__main__":
    sys.exit(main())
