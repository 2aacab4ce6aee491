#!/usr/bin/env python3
"""Times whole commands of the installed tool, and gives their peak memory.

    CLIQUET=path/to/cliquet benchmarks/commands.py [--scale 1] [WORD ...]

Words choose the rows whose names contain one of them. A smaller scale shrinks paths and files, to check that all rows run.
"""
import argparse
import os
import pathlib
import random
import shutil
import subprocess
import tempfile
import time

CLIQUET = os.path.abspath(os.environ["CLIQUET"]) if "CLIQUET" in os.environ else "cliquet"
EXAMPLES = pathlib.Path(__file__).resolve().parent.parent / "examples"

HULL_WHITE = "--set market.rates={model:_hull-white,mean_reversion:_0.03,volatility:_0.8%}"
BOOK = "german-smoothed.yaml --set portfolio.id=id --set portfolio.file"
DUTCH = "dutch.yaml --set market.curve={flat:_4%} --set portfolio.id=id --set portfolio.file=book-10000.csv"
FAIR = "--for target_rate --target value=10000"

# Name, paths, command. An underscore after a colon stands for a space.
ROWS = [
    ("german-smoothed", 262_144, "value german-smoothed.yaml"),
    ("german-smoothed, 100 times the paths", 26_214_400, "value german-smoothed.yaml"),
    ("italian-revaluable", 131_072, "value italian.yaml"),
    ("equity-linked-average, gross premium", 131_072, "value equity-linked.yaml --set product=equity-linked-average"),
    ("lattice", 262_144, "value german-smoothed.yaml --set market.curve.flat=5% --set surrender.method=lattice"),
    ("regression", 262_144, "value german-smoothed.yaml --set market.curve.flat=5% --set surrender.method=regression"),
    ("solve", 262_144, f"solve german-smoothed.yaml --set market.equity.volatility=3% {FAIR}"),
    ("21 fair points", 262_144, f"sweep german-smoothed.yaml --vary market.equity.volatility=1%:4%:0.15% {FAIR}"),
    ("a million scenario rows", 16, "value german-smoothed.yaml --set market={scenarios:_{file:_scenarios.csv}}"),
    ("100,000 policies", 4096, f"value {BOOK}=book-100000.csv"),
    ("100,000 policies, a quarter of the paths", 1024, f"value {BOOK}=book-100000.csv"),
    ("a million policies", 1024, f"value {BOOK}=book-1000000.csv"),
    ("a fund of 10,000 model points", 1024, f"value {BOOK}=fund-10000.csv --set product=german-pooled"),
    ("Hull-White, value", 1_048_576, f"value german-smoothed.yaml {HULL_WHITE} --set parameters.term=30"),
    ("Hull-White, sensitivities", 1_048_576, f"sensitivities german-smoothed.yaml {HULL_WHITE} --set parameters.term=30"),
    ("10,000 policies, value", 4096, f"value {BOOK}=book-10000.csv"),
    ("10,000 policies, sensitivities", 4096, f"sensitivities {BOOK}=book-10000.csv"),
    ("100,000 policies, sensitivities", 4096, f"sensitivities {BOOK}=book-100000.csv"),
    ("many paths under Hull-White, value", 65_536, f"value {BOOK}=book-10000.csv {HULL_WHITE}"),
    ("many paths under Hull-White, sensitivities", 65_536, f"sensitivities {BOOK}=book-10000.csv {HULL_WHITE}"),
    ("the fund, sensitivities", 1024, f"sensitivities {BOOK}=fund-10000.csv --set product=german-pooled"),
    ("Dutch policies under Black, value", 1024, f"value {DUTCH}"),
    ("Dutch policies under Black, sensitivities", 1024, f"sensitivities {DUTCH}"),
    ("Dutch policies under Hull-White, value", 1024, f"value {DUTCH} {HULL_WHITE}"),
    ("Dutch policies under Hull-White, sensitivities", 1024, f"sensitivities {DUTCH} {HULL_WHITE}"),
]


def write_input(path, scale):
    draw = random.Random(1)
    with path.open("w") as file:
        if path.name == "scenarios.csv":
            file.write("scenario,time,discount,equity\n")
            for scenario in range(max(int(100_000 * scale), 16)):
                level = 1
                for year in range(1, 11):
                    level *= draw.lognormvariate(0.027, 0.075)
                    file.write(f"{scenario},{year},{0.97 ** year:.10f},{level:.10f}\n")
        else:
            kind, rows = path.stem.split("-")
            file.write("id,premium,guaranteed_rate,term\n")
            for row in range(max(int(int(rows) * scale), 2)):
                file.write(f"{row},{draw.uniform(1e3, 1e5):.2f},{draw.uniform(0.0025, 0.04):.5f},{40 if kind == 'fund' else draw.randint(20, 40)}\n")


def run(folder, arguments):
    start = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen([CLIQUET, *arguments], cwd=folder, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            raise SystemExit(f"{' '.join(arguments)}\n{errors.read().decode()}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--scale", type=float, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(shutil.copytree(EXAMPLES, pathlib.Path(name) / "examples"))
        for title, paths, command in ROWS:
            if options.words and not any(word in title for word in options.words):
                continue
            for file in ["scenarios.csv", "book-10000.csv", "book-100000.csv", "book-1000000.csv", "fund-10000.csv"]:
                if file in command and not (folder / file).exists():
                    write_input(folder / file, options.scale)
            arguments = [word.replace(":_", ": ") for word in command.split()] + ["--set", f"simulation.paths={max(int(paths * options.scale), 64)}"]
            runs = [run(folder, arguments)]
            runs += [run(folder, arguments) for _ in range(2 if options.scale == 1 and runs[0][0] < 2 else 0)]
            seconds, megabytes = sorted(runs)[len(runs) // 2]
            print(f"{title:48} {paths:>11,} paths {seconds:6.2f} s {megabytes:5.0f} MB", flush=True)


if __name__ == "__main__":
    main()
