"""What dispatch.py and control.py share: label instances, train, and set the network beside the other starts."""

import argparse
import sys
from pathlib import Path

import surfmove


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser, out: str) -> None:
    parser.add_argument("--out", type=Path, default=out, help="the folder for the data, model and report (default: %(default)s)")
    parser.add_argument("--train", type=positive, default=100_000, help="instances to learn from (default: %(default)s)")
    parser.add_argument("--test", type=positive, default=1000, help="further instances to solve (default: %(default)s)")
    parser.add_argument("--epochs", type=positive, help="passes over the instances (default: train's own)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the instances")
    parser.add_argument("--force", action="store_true", help="replace the results of an earlier run")


def compare(problems: surfmove.Problems, args: argparse.Namespace) -> None:
    training, test, report = problems[: args.train], problems[args.train :], args.out / "report.html"
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        data = surfmove.generate(args.out / "data", from_=training, field="whole", force=args.force)
        model = surfmove.train(data, out=args.out / "model.safetensors", epochs=args.epochs, force=args.force)
        result = surfmove.evaluate(model, from_=test, like=data, report=report, force=args.force)
    except (OSError, surfmove.SurfmoveError) as error:
        sys.exit(str(error).replace("force=True", "--force"))
    print(result, f"The report is in {report}.", sep="\n")
