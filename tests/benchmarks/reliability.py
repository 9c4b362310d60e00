"""Whole simulated tests, from the ship's motion through drivers, sampler and log to the verdict.

python -m tests.benchmarks.reliability [--tests 500] [--rehearsals 80] [--kills 200]
"""

import argparse
import json
import random
import sqlite3
import subprocess
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path

from daq import events as e
from daq.session import logged_state
from daq.simulation import FAULTS
from daq.simulation.autopilot import direct
from daq.simulation.session import simulated_test
from tests.daq.obedient import obey
from tests.support import INCLINE

UNSEEN = "all masses 3 % wrong"
KINDS = [None] * 7 + [*FAULTS, UNSEEN]


def one_test(seed):
    kind = KINDS[seed % len(KINDS)]
    fault = kind if kind in FAULTS else None
    with (
        tempfile.TemporaryDirectory() as folder,
        simulated_test(Path(folder) / "log", seed=seed, fault=fault, speed=1e9) as session,
    ):
        engine, hull = session.engine, session.rehearsal.hull
        if kind == UNSEEN:
            for index, weight in enumerate(engine.state.plan.weights):
                engine.record(e.Amended("weights", {"mass_t": weight.mass_t * 1.03}, index))
        list(direct(session.rehearsal))
        results = engine.measure().results
    analysis, light, (mass_t, vcg_m) = results.analysis, results.lightship, hull.lightship()
    causes = [finding.cause for finding in analysis.findings if finding.cause in FAULTS]
    error_m = abs(analysis.gm_m - hull.gm_m)
    # GM's interval is the fit's share alone, and leaves out the error of the draught survey.
    with_true_mass_m = analysis.gm_m * analysis.trial.displacement_t / hull.displacement_t
    return kind or "sound", {
        "tests": 1,
        "named": causes[:1] == [fault] if fault else analysis.acceptable,
        "GM inside": error_m <= analysis.gm_u95_m,
        "with true Δ": abs(with_true_mass_m - hull.gm_m) <= analysis.gm_u95_m,
        "VCG inside": abs(light.vcg_m - vcg_m) <= light.vcg_u95_m,
        "mass inside": abs(light.mass_t - mass_t) <= light.mass_u95_t,
        "acceptable": analysis.acceptable,
        "and 2 % off": analysis.acceptable and error_m > 0.02 * hull.gm_m,
        "worst %": 100 * error_m / hull.gm_m,
    }


def simulated_tests(count):
    groups = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for kind, row in pool.map(one_test, range(1000, 1000 + count)):
            groups[kind].append(row)
    seen = [row for kind, rows in groups.items() if kind != UNSEEN for row in rows]
    groups["all but the unseen"] = seen
    groups["those acceptable"] = [row for row in seen if row["acceptable"]]
    keys = list(seen[0])
    print("Simulated tests, faults left unrepaired. A sound test is named if it is acceptable.")
    print(f"{'':22}" + "".join(f"{key:>13}" for key in keys))
    for kind, rows in groups.items():
        totals = [sum(row[key] for row in rows) for key in keys[:-1]]
        worst = max((row["worst %"] for row in rows), default=0)
        print(f"{kind:22}" + "".join(f"{total:13d}" for total in totals) + f"{worst:13.2f}")
    print("Aims: GM inside its interval in 93 % or more; none acceptable and 2 % off.")


def one_rehearsal(seed):
    fault = FAULTS[seed % len(FAULTS)]
    with (
        tempfile.TemporaryDirectory() as folder,
        simulated_test(Path(folder) / "log", seed=seed, fault=fault, speed=1e9) as session,
    ):
        _, taken = obey(session.rehearsal)
        analysis = session.engine.measure().results.analysis
    return fault, (analysis.acceptable, taken, abs(analysis.gm_m / session.rehearsal.hull.gm_m - 1))


def rehearsals(count):
    groups = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for fault, row in pool.map(one_rehearsal, range(2000, 2000 + count)):
            groups[fault].append(row)
    print("Faults repaired at the first call for action, and all advice followed:")
    for fault, rows in groups.items():
        good = [row for row in rows if row[0]]
        print(
            f"{fault:22}{len(good)} of {len(rows)} ended acceptable, after at most "
            f"{max((row[1] for row in good), default=0)} positions and with GM at most "
            f"{max((row[2] for row in good), default=0):.2%} off"
        )


def killed(log, after_s, speed=400):
    """Run the demo, kill it some time after its log appears, and return what it had announced."""
    command = [INCLINE, "demo", "--unattended", "--json", "--speed", str(speed), "--db", log]
    lock = Path(f"{log}-lock")
    lock.unlink(missing_ok=True)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        deadline = time.monotonic() + 60
        while not lock.exists() and process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.005)
        time.sleep(after_s)
        ended = process.poll() is not None
        process.kill()
        lines = [line for line in process.stdout if line.endswith("\n")]
    told = [json.loads(line) for line in lines]
    return [line["accepted_shift"] for line in told if "accepted_shift" in line], ended


def damaged(log):
    with closing(sqlite3.connect(f"file:{log}?mode=ro", uri=True)) as db:
        whole = db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    return (
        not whole or subprocess.run([INCLINE, "verify", log], capture_output=True).returncode != 0
    )


def kills(count):
    draw, done, lost, broken, finished = random.Random(8), 0, 0, 0, 0
    while done < count:
        with tempfile.TemporaryDirectory() as folder:
            log, kept, ended = Path(folder) / "log.sqlite", (), False
            while not ended and done < count:
                announced, ended = killed(log, draw.uniform(0, 1.5))
                done += not ended
                state = logged_state(log)
                positions = state.positions if state else ()
                lost += positions[: len(kept)] != kept or any(
                    n >= len(positions) for n in announced
                )
                broken += log.exists() and damaged(log)
                kept = positions
            finished += ended and len(kept) == 9
    print(
        f"{done} kills at random moments: {lost} lost or changed an accepted shift (target 0), "
        f"{broken} left a damaged log (target 0); {finished} tests were resumed to their end."
    )


def main(arguments=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=32)
    parser.add_argument("--kills", type=int, default=10)
    parser.add_argument("--rehearsals", type=int, default=8)
    options = parser.parse_args(arguments)
    if options.tests:
        simulated_tests(options.tests)
    if options.rehearsals:
        rehearsals(options.rehearsals)
    if options.kills:
        kills(options.kills)


if __name__ == "__main__":
    main(None)
