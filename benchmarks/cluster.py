#!/usr/bin/env python3
"""Times a portfolio on two local threads and on two one-thread workers, and measures the cost of a shard. Needs redis-server.

    CLIQUET=path/to/cliquet benchmarks/cluster.py [--seconds 60] [--policies 20000]
"""
import argparse
import contextlib
import os
import pathlib
import random
import re
import socket
import subprocess
import tempfile
import time

CLIQUET = os.path.abspath(os.environ["CLIQUET"]) if "CLIQUET" in os.environ else "cliquet"
TERM = 30

# The run to estimate.
POLICIES, PATHS, SHOCKS, MACHINES = 10_000_000, 5_000, 20, 100


def write_job(folder, policies):
    draw = random.Random(1)
    rows = "".join(f"{i},{draw.randrange(5_000, 50_000)},{draw.randrange(40) / 1000}\n" for i in range(policies))
    (folder / "policies.csv").write_text("id,premium,guaranteed_rate\n" + rows)
    shocks = "".join(f"    shock_{i}: {{ market.curve.shift: {i / 2000} }}\n" for i in range(1, SHOCKS + 1))
    (folder / "job.yaml").write_text(f"""product: german-smoothed
parameters: {{ term: {TERM} }}
portfolio: {{ file: policies.csv, id: id }}
market: {{ curve: {{ flat: 3% }}, equity: {{ volatility: 7.5% }} }}
simulation: {{ paths: {PATHS} }}
stress:
  shocks:
{shocks}""")


def timed(folder, *arguments):
    start = time.perf_counter()
    run = subprocess.run([CLIQUET, *arguments], cwd=folder, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(run.stderr)
    return time.perf_counter() - start, run


@contextlib.contextmanager
def running(command, ready):
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            if not any(ready in line for line in process.stdout):
                raise SystemExit(f"{command[0]} ended before it was ready.")
            yield
        finally:
            process.terminate()


def compare_cluster(folder, seconds):
    def value(paths, *options):
        return timed(folder, "value", "job.yaml", "--format", "json", "--set", f"simulation.paths={paths}", *options)

    start_up, trial = value(16, "--threads", "2")[0], 4096
    while (spent := value(trial, "--threads", "2")[0] - start_up) < seconds / 20:
        trial *= 2
    paths = max(round(trial * (seconds - start_up) / spent / 4096), 1) * 4096
    local, expected = value(paths, "--threads", "2")

    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    url = f"redis://127.0.0.1:{port}"
    worker = [CLIQUET, "worker", "--cluster", url, "--threads", "1"]
    with running(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", str(folder)], "Ready to accept"):
        with running(worker, "has joined"), running(worker, "has joined"):
            clustered, found = value(paths, "--cluster", url)
    if found.stdout != expected.stdout:
        raise SystemExit("The cluster's results differ from the local ones.")
    print(f"{paths:,} paths: two local threads {local:.1f} s, two workers {clustered:.1f} s, ratio {clustered / local:.2f}")


def estimate_from_shard(folder, policies):
    def shard(number):
        before = os.times()
        run = timed(folder, "stress", "job.yaml", "--threads", "1", "--shard", number, "--output", "shard.json")[1]
        after = os.times()
        return after.children_user + after.children_system - before.children_user - before.children_system, run

    # The last of so many shards is empty.
    fixed = shard("10000/10000")[0]
    whole, run = shard(f"{MACHINES // 2}/{MACHINES}")
    own, parts = re.search(r"holds ([\d,]+) of the job's ([\d,]+)", run.stderr).groups()
    write_job(folder, 1)
    start_up = shard("10000/10000")[0]
    print(f"One of {MACHINES} shards of {PATHS:,} paths and {SHOCKS} shocks: {whole:.2f} s of processor time for {own} of {parts} parts, of which")
    print(f"  {start_up:.2f} s to start, {fixed - start_up:.2f} s to read and check the rows, {whole - fixed:.2f} s to simulate")

    hours = POLICIES / policies / 3600
    check, simulate = (fixed - start_up) * hours, (whole - fixed) * hours
    print(f"Estimate for {POLICIES:,} policies on {MACHINES} machines of one thread: {check:.2f} h to read and check, {simulate:.2f} h to simulate,")
    print(f"  and {check:.2f} h for the merge, which checks them again: {2 * check + simulate:.2f} h in all")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=60, help="about how long the local run is to take")
    parser.add_argument("--policies", type=int, default=20_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        write_job(folder, options.policies)
        print(f"{options.policies:,} policies of german-smoothed, {TERM} years each")
        compare_cluster(folder, options.seconds)
        estimate_from_shard(folder, options.policies)


if __name__ == "__main__":
    main()
