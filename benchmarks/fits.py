"""Batched Weibull fits and trend tests on 10,000 synthetic samples of uneven size, against four libraries.

python benchmarks/fits.py [--peer-samples 200] [--environment FOLDER]

The peers fit one sample at a time, so they get only the first few. They run in a virtual environment of their own,
which the first run makes from peers.txt. Times are CPU time for each sample; ours is the median of five batches.
The run fails if a peer's answer is not ours, unless, for a Weibull, the peer stopped short: at a lower likelihood.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scratch import ROOT, print_table, stopwatch, verdict

from reliability.stats.crow_amsaa import crow_amsaa
from reliability.stats.laplace import laplace
from reliability.stats.lives import Lives
from reliability.stats.weibull import fit_weibull

SAMPLES, SAME = 10_000, 1e-3
HERE = Path(__file__).parent
CASES = {
    "censored": ("Weibull, censored", 200),
    "truncated": ("Weibull, censored and truncated", 200),
    "trend": ("Laplace with Crow-AMSAA", 100),
}


def draw_lives(random: np.random.Generator, truncated: bool) -> dict[str, Any]:
    """15 to 100 lives a sample, about a third suspended; if truncated, half of them first seen at some age."""
    group = np.repeat(np.arange(SAMPLES), random.integers(15, 101, SAMPLES))
    shape, scale = random.uniform(0.8, 4, SAMPLES)[group], random.uniform(100, 5000, SAMPLES)[group]
    entry = scale * random.uniform(0, 0.5, len(group)) * (random.random(len(group)) < 0.5) * truncated
    life = scale * ((entry / scale) ** shape + random.exponential(size=len(group))) ** (1 / shape)
    seen_until = entry + scale * random.uniform(0.2, 2.2, len(group))
    return {"group": group, "age": np.minimum(life, seen_until), "failed": life <= seen_until, "entry": entry}


def draw_histories(random: np.random.Generator) -> dict[str, Any]:
    """5 to 100 failures a unit."""
    group, end = np.repeat(np.arange(SAMPLES), random.integers(5, 101, SAMPLES)), random.uniform(1e3, 1e5, SAMPLES)
    time = end[group] * random.random(len(group)) ** (1 / random.uniform(0.6, 2, SAMPLES)[group])
    return {"group": group, "time": time[np.lexsort((time, group))], "end": end}


def our_weibull(group: Any, age: Any, failed: Any, entry: Any) -> Any:
    fit = fit_weibull(Lives.of(age, failed, entry=entry, group=group))
    return np.column_stack([fit.shape, fit.scale])


def our_trend(group: Any, time: Any, end: Any) -> Any:
    return np.column_stack([laplace(group, time, end).z, crow_amsaa(group, time, end).shape])


def timed(fit: Callable[..., Any], data: dict[str, Any]) -> tuple[float, Any]:
    times = []
    for _round in range(5):
        with stopwatch() as timing:
            answers = fit(**data)
        times.append(timing.cpu / SAMPLES)
    return median(times), answers


def log_likelihood(data: dict[str, Any], sample: int, shape: float, scale: float) -> float:
    age, failed, entry = (data[name][data["group"] == sample] for name in ("age", "failed", "entry"))
    hazard = np.log(shape / scale) + (shape - 1) * np.log(age[failed] / scale)
    return hazard.sum() - ((age / scale) ** shape - (entry / scale) ** shape).sum()


def agreement(data: dict[str, Any], ours: Any, theirs: Any) -> str:
    ours = ours[: len(theirs)]
    differ = np.flatnonzero(((np.abs(theirs / ours - 1) > SAME) | np.isnan(ours)).any(axis=1))
    for n in differ:
        if "age" not in data or not log_likelihood(data, n, *theirs[n]) < log_likelihood(data, n, *ours[n]):
            sys.exit(f"Sample {n}: we give {ours[n]}, and a peer {theirs[n]}.")
    short = f"; the peer stopped short in {len(differ)}" if len(differ) else ""
    return f"{len(theirs) - len(differ)} of {len(theirs)}{short}"


def ask_peers(environment: Path, data: dict[str, dict[str, Any]], count: int) -> dict[str, Any]:
    python, pins, installed = environment / "bin" / "python", HERE / "peers.txt", environment / "peers.txt"
    if not (installed.exists() and installed.read_text() == pins.read_text()):
        venv.create(environment, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--requirement", pins], check=True)
        installed.write_text(pins.read_text())
    # With more threads, CPU time would include their waiting.
    settings = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MPLBACKEND": "Agg"}
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, **{f"{case}_{name}": each for case in data for name, each in data[case].items()})
        command = [python, "-I", HERE / "peer_fits.py", file.name, str(count)]
        printed = subprocess.run(command, env=settings, check=True, stdout=subprocess.PIPE, text=True).stdout
    return json.loads(printed.splitlines()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer-samples", type=int, default=200)
    parser.add_argument("--environment", type=Path, default=ROOT / "build" / "peers")
    options, random = parser.parse_args(), np.random.default_rng(1)
    data = {"censored": draw_lives(random, False), "truncated": draw_lives(random, True)}
    data["trend"] = draw_histories(random)
    peers, rows = ask_peers(options.environment, data, options.peer_samples), []
    for case, (title, target) in CASES.items():
        seconds, answers = timed(our_trend if case == "trend" else our_weibull, data[case])
        rows.append([title, "Rocof", f"{seconds * 1e6:,.1f} µs", "", "", ""])
        for rank, (name, peer) in enumerate(sorted(peers[case].items(), key=lambda each: each[1]["seconds"])):
            ratio, same = peer["seconds"] / seconds, agreement(data[case], answers, np.array(peer["answers"]))
            judged = "" if rank else f"{target} ×: {verdict(ratio >= target)}"
            rows.append(["", name, f"{peer['seconds'] * 1e6:,.0f} µs", f"{ratio:,.0f} ×", judged, same])
    print_table(["Fit", "By", "Each", "Ratio", "Target", "Same within 0.1%"], rows)


if __name__ == "__main__":
    main()
