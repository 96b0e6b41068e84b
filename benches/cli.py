"""Time denseqp beside other dense QP solvers, and print the results as Markdown."""

import argparse
import sys
from pathlib import Path

import install
import processor
from families import FAMILIES
from race import Limits
from session import Session
from solvers import PEERS, native
from suites import SUITES, public

USUAL = (
    "workloads",
    "models",
    "families",
    "resolve",
    "soft",
    "drifting",
    "cliffs",
    "least_squares",
    "python",
)
MODEL_SIZES = (14, 44, 130, 300)
LEAST_MODEL = 10  # below this, some models lack a part
NEED_PUBLIC = ("public", "accuracy")
METHODS = {"auto": ("denseqp", []), "primal": ("Primal", ["Method = Primal"])}


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="benches/run.py", description=__doc__)
    add = parser.add_argument

    def choose(flag: str, names: list[str], count: str = "+", note: str = "") -> None:
        text = f"default: {' '.join(names)}{note}"
        add(flag, nargs=count, choices=names, default=names, metavar="NAME", help=text)

    add(
        "--suites",
        nargs="+",
        choices=SUITES,
        help="default: all but growth and, without --public, those that need it",
    )
    add("--quick", action="store_true", help="one seed, fewer repeats, and n up to 130")
    choose("--families", list(FAMILIES))
    add(
        "--sizes",
        nargs="+",
        type=_positive,
        metavar="N",
        help="default: 10 30 100 300 1000; for workloads, models, drifting and cliffs, 14 44 130 300",
    )
    add("--seeds", "--seed", nargs="+", type=int, metavar="SEED", help="default: 0 1 2")
    choose("--peers", list(PEERS), "*", "; may be empty")
    choose("--methods", list(METHODS))
    add(
        "--public",
        type=Path,
        metavar="FOLDER",
        help="the folder of the public problem sets",
    )
    choose("--sets", list(public.SETS))
    add(
        "--problems",
        nargs="+",
        metavar="NAME",
        help="only these workloads, models, sequences, cliffs or public problems",
    )
    add("--option", action="append", default=[], help="an option string for denseqp")
    add(
        "--library",
        type=Path,
        help="the build to time; default: the one in target/release",
    )
    add(
        "--baseline",
        type=Path,
        metavar="LIBRARY",
        help="another build to time beside it",
    )
    add(
        "--budget",
        type=float,
        metavar="SECONDS",
        help="of repeats per solver and problem",
    )
    add(
        "--limit",
        type=float,
        default=10,
        metavar="SECONDS",
        help="of one solve; default: 10",
    )
    add("--plot", type=Path, metavar="FILE.svg", help="draw the families' times")
    return parser


def main() -> int:
    parser = _parser()
    args = parser.parse_args()
    suites = args.suites or [*USUAL, *NEED_PUBLIC * bool(args.public)]
    if set(suites) & set(NEED_PUBLIC) and not (args.public and args.public.is_dir()):
        parser.error(
            f"the suites {' and '.join(NEED_PUBLIC)} need an existing --public FOLDER"
        )
    suffix = "dylib" if sys.platform == "darwin" else "so"
    library = args.library or install.TARGET / "release" / f"libdenseqp.{suffix}"
    builds = [(library, *METHODS[method]) for method in args.methods]
    if args.baseline:
        builds.append((args.baseline, "baseline", builds[0][2]))
    for path, _, _ in builds:
        if not path.is_file():
            parser.error(f"no library at {path}; `cargo build --release` makes one")

    budget = args.budget if args.budget is not None else 0.01 if args.quick else 0.04
    ours = [
        native.Build(name, path.resolve(), own + args.option)
        for path, name, own in builds
    ]
    model_sizes = args.sizes or MODEL_SIZES[: 3 if args.quick else None]
    session = Session(
        ours=[build.entrant() for build in ours],
        builds=[ours[0], *ours[len(args.methods) :]],
        peers=[peer for key, peer in PEERS.items() if key in args.peers],
        limits=Limits(budget, solve=args.limit, beaten=args.limit / 10),
        families=args.families,
        sizes=args.sizes or ([10, 30, 100] if args.quick else [10, 30, 100, 300, 1000]),
        model_sizes=[n for n in model_sizes if n >= LEAST_MODEL],
        seeds=args.seeds or ([0] if args.quick else [0, 1, 2]),
        quick=args.quick,
        public=args.public,
        sets=args.sets,
        problems=args.problems,
        plot=args.plot,
        library=library.resolve(),
        options=args.option,
    )
    print(
        f"One thread of {processor.model()}, with {processor.instruction_set()} kernels;",
        f"seeds {', '.join(map(str, session.seeds))}.",
        flush=True,
    )
    for suite in suites:
        SUITES[suite](session)
    for failure in session.failures:
        print(f"WRONG: {failure}", file=sys.stderr)
    return 1 if session.failures else 0


if __name__ == "__main__":
    sys.exit(main())
