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
    parser.add_argument("--seed", type=int, default=0, help="the seed of the instances")
    parser.add_argument("--force", action="store_true", help="replace the results of an earlier run")


def compare(problems: surfmove.Problems, args: argparse.Namespace) -> None:
    training, test, report = problems[: args.train], problems[args.train :], args.out / "report.html"
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        data = surfmove.generate(args.out / "data", from_=training, field="whole", force=args.force)
        model = surfmove.train(data, out=args.out / "model.safetensors", force=args.force)
        result = surfmove.evaluate(model, from_=test, like=data, report=report, force=args.force)
    except (OSError, surfmove.SurfmoveError) as error:
        sys.exit(str(error))
    print(f"{'start':10}{'steps':>8}{'median µs':>12}{'p99 µs':>12}{'max µs':>12}{'optimal':>10}")
    for name, start in sorted(result["policies"].items(), key=lambda item: item[1]["micros_median"]):
        times = "".join(f"{start[key]:12.1f}" for key in ("micros_median", "micros_p99", "micros_max"))
        print(f"{name:10}{start['steps_mean']:8.1f}{times}{start['statuses'].get('optimal', 0):10}")
    solves = result["pays_back_after"]
    print(f"\nThe network is {result['speedup']:.2f} times as fast as {result['best_control']}, the best of cold, last and usual.")
    print("Its training never pays for itself." if solves is None else f"Its training pays for itself after {solves:,} solves.")
    print(f"The report is in {report}.")
