"""How many small errors in the ship's arithmetic, the rules and the log do the tests notice?

python -m tests.benchmarks.mutations [--count 300] [--seed 1]
python -m tests.benchmarks.mutations stability/tanks.py --tests tests/stability --count 0

One operator, comparison, number or name is changed at a time, in memory only. The tests that run
that line are then tried, the quickest file first, for as long as --seconds allows. A line that
no test runs counts as a survivor, and so does a change that makes no difference.
"""

import argparse
import gc
import importlib
import multiprocessing
import os
import pkgutil
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from multiprocessing.connection import wait
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from coverage import CoverageData

from tests.benchmarks.mutants import change_name, change_operator, find_mutants
from tests.support import ROOT

PLACES = ("stability", "analysis/rules", "daq/log")
TESTS = ("stability", "hulls", "analysis", "config", "daq", "report", "formats")
TOO_SLOW = ("tests/daq/link", "tests/daq/test_simulation.py")
LIBRARIES = ("hypothesis", "scipy.interpolate", "scipy.optimize", "scipy.special", "scipy.stats")
PLUGINS = ("pytest_asyncio.plugin", "pytest_timeout")
CONTROLS = 6
MOST_BYTES = 8 << 30


class Survey:
    """Which tests run each line, and how long each takes. All of them must pass."""

    def __init__(self, places, tests, jobs):
        with tempfile.TemporaryDirectory() as folder:
            data = CoverageData(f"{folder}/coverage")
            folders = {Path(place).parts[0] for place in places}
            command = [sys.executable, "-m", "pytest", *tests, *(f"--cov={f}" for f in folders)]
            command += ["--cov-context=test", "--cov-report=", "--durations=0", "-vv", "--tb=short"]
            command += [f"--ignore={each}" for each in TOO_SLOW]
            command += ["-p", "no:cacheprovider", f"-n{jobs if jobs > 1 else 0}"]
            environment = os.environ | {"COVERAGE_FILE": data.data_filename()}
            run = subprocess.run(command, env=environment, capture_output=True, text=True)
            if run.returncode:
                sys.exit(f"The tests fail with nothing changed:\n{run.stdout[-3000:]}{run.stderr}")
            data.read()
            self.lines = {
                Path(name).relative_to(ROOT).as_posix(): data.contexts_by_lineno(name)
                for name in data.measured_files()
            }
        self.seconds = defaultdict(float)
        for taken, name in re.findall(r"^([\d.]+)s (?:call|setup) +(.+)$", run.stdout, re.M):
            self.seconds[name] += float(taken)

    def choose_tests(self, mutant, budget_s):
        """Lists of tests, one for each file."""
        lines = self.lines.get(mutant.path, {})
        contexts = next((lines[n] for n in range(mutant.line, 0, -1) if n in lines), [])
        if "" in contexts:  # a constant is set on import, and any user of the module may need it
            contexts = [each for found in lines.values() for each in found]
        running = {each.rpartition("|")[0] for each in contexts} & self.seconds.keys()
        # What a fixture or a cache works out once, the other tests of the file may check.
        files = {_file_of(name) for name in running}
        others = {name for name in self.seconds if _file_of(name) in files} - running
        chosen = []
        for names in (running, others):
            by_file = defaultdict(list)
            for name in sorted(names, key=lambda name: (self.seconds[name], name)):
                if budget_s > 0:
                    by_file[_file_of(name)].append(name)
                    budget_s -= self.seconds[name]
            chosen += by_file.values()
        return chosen


def _file_of(test):
    return test.partition("::")[0]


def run_tests(mutant, tests):
    """In a process of its own, which ends with status 0 only if every test passes."""
    os.setsid()
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    mutant.install()
    with tempfile.TemporaryDirectory() as folder:
        options = ["-x", "--tb=no", "--assert=plain", f"--basetemp={folder}/tests"]
        options += [f"-p{name}" for name in (*PLUGINS, "no:cacheprovider")]
        failed = any(pytest.main([*options, *names]) for names in tests)
    os._exit(failed)


def try_mutants(trials, jobs, longest_s):
    """Each mutant with whether the tests noticed it. A test that never ends has noticed."""
    waiting, running = list(reversed(trials)), {}
    while waiting or running:
        while waiting and len(running) < jobs:
            trial = waiting.pop()
            process = multiprocessing.get_context("fork").Process(target=run_tests, args=trial)
            process.start()
            running[process] = trial[0], time.monotonic() + longest_s
        wait([process.sentinel for process in running], 1)
        for process, (mutant, deadline) in list(running.items()):
            if process.is_alive() and time.monotonic() > deadline:
                os.killpg(process.pid, 9)
                process.join()
            if not process.is_alive():
                del running[process]
                yield mutant, process.exitcode != 0


def load_libraries():
    """Every trial is a fork of this process, so what is imported here costs time only once."""
    for package in ("config", "stability", "daq", "report"):
        for module in pkgutil.walk_packages([str(ROOT / package)], f"{package}."):
            importlib.import_module(module.name)
    for name in (*LIBRARIES, *PLUGINS):
        importlib.import_module(name)
    gc.freeze()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("places", nargs="*", default=PLACES, help="source files or folders")
    parser.add_argument("--tests", nargs="+", default=[f"tests/{each}" for each in TESTS])
    parser.add_argument("--count", type=int, default=300, help="of each kind; 0 tries all")
    for name, default in (("seed", 1), ("jobs", 2), ("seconds", 20)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--killed", type=Path, help="keep a list here, and skip those on it")
    options = parser.parse_args()
    os.chdir(ROOT)
    kinds = {}
    for kind, change in (("Operators and numbers", change_operator), ("Names", change_name)):
        found = list(find_mutants(options.places, change))
        count = min(options.count or len(found), len(found))
        kinds[kind] = random.Random(options.seed).sample(found, count)
    mutants = [mutant for found in kinds.values() for mutant in found]
    killed = set()
    if options.killed and options.killed.exists():
        killed = set(options.killed.read_text().splitlines())
    survey = Survey(options.places, options.tests, options.jobs)
    trials = [(m, survey.choose_tests(m, options.seconds)) for m in mutants if str(m) not in killed]
    for mutant in [mutant for mutant, tests in trials if not tests]:
        print(f"not run: {mutant}")
    load_libraries()

    # With a change that changes nothing the same tests must pass, or every kill would be false.
    trials = [trial for trial in trials if trial[1]]
    unchanged = [(replace(mutant, new=mutant.old), tests) for mutant, tests in trials[:CONTROLS]]
    longest_s = 60 + 6 * options.seconds
    if any(noticed for _, noticed in try_mutants(unchanged, options.jobs, longest_s)):
        sys.exit("The tests fail in a trial with nothing changed.")
    for mutant, noticed in try_mutants(trials, options.jobs, longest_s):
        if not noticed:
            print(f"survived: {mutant}", flush=True)
            continue
        killed.add(str(mutant))
        if options.killed:
            options.killed.write_text("\n".join(sorted(killed)))
    for kind, tried in kinds.items():
        print(f"{kind} (target: 90 % killed)")
        for place in (*options.places, ""):
            found = [str(mutant) in killed for mutant in tried if mutant.path.startswith(place)]
            print(f"  {place or 'all'}: {sum(found)} of {len(found)}")


if __name__ == "__main__":
    main()
