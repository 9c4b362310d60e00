"""Whole tests in simulated wind, beside waiting for ±0.01° and a plain mean of 60 s.

python -m tests.benchmarks.weather [--days N] [--seed N] [WEATHER]...
"""

import argparse
import math
import os
from dataclasses import replace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from analysis.analyse import analyse
from config.profile import profile_from
from daq.results import results_of
from daq.workflow.outlook import find_outlook
from tests.analysis.simulated import CAUSES, is_named
from tests.benchmarks.sampler import rms
from tests.daq.harbour import CRANE_S, Run, harbour, harbour_plan, with_fault, without_gauge
from tests.daq.helpers import GM_M

DRAWS = 4  # faults of each kind on each day
TARGETS = {"light-air": (300, 0.3), "light-breeze": (480, 0.5), "gentle-breeze": (1100, 0.7)}
HEELS_DEG = np.degrees(
    np.arctan(math.tan(math.radians(2.5)) * np.array([0, 1, 2, 1, 0, -1, -2, -1, 0]) / 2)
)
PROFILE = profile_from(harbour_plan().profile)


def follow_advice(day):
    """The analysis, the time for the readings, and the time and interval that were forecast."""
    run = Run(day)
    run.shift()
    outlook = find_outlook(results_of(run.state))
    return run.finish().analysis, run.state.reading_s, 8 * outlook.reading_s, outlook.gm_share


def wait_until_settled(day):
    run = Run(day, harbour_plan(gm_tolerance_percent=0))
    return run.finish().analysis.gm_m, run.state.reading_s


def plain_minute(day):
    """GM from the inclinometer's mean over 60 s at each position, and 120 s at the zero."""
    means, from_s = [], 60.0
    for shift, heel_deg in enumerate(HEELS_DEG):
        span_s = 60 if shift else 120
        t, shown = day.show(from_s, heel_deg)
        means.append(shown["aft"][(t >= from_s) & (t < from_s + span_s)].mean())
        from_s += span_s + CRANE_S
    return GM_M / np.polyfit(*np.tan(np.radians([HEELS_DEG, means])), 1)[0]


def error_percent(gms_m):
    return 100 * rms(np.array(gms_m) / GM_M - 1)


def share(flags):
    return f"{np.mean(list(flags)):.0%}"


def describe(analyses):
    inside = share(abs(each.gm_m - GM_M) <= each.gm_u95_m for each in analyses)
    return (
        f"GM {error_percent([each.gm_m for each in analyses]):.2f} % rms, {inside} inside its "
        f"interval, {share(each.acceptable for each in analyses)} pass"
    )


def one_weather(name, seeds):
    found = [follow_advice(harbour(name, seed)) for seed in seeds]
    analyses, times_s, forecasts_s, forecast_shares = zip(*found, strict=True)
    print(f"{name}, {len(seeds)} days (targets: {TARGETS[name][0]} s, {TARGETS[name][1]} %)")
    print(f"  {'on advice':24}{np.median(times_s):5.0f} s  {describe(analyses)}")
    blind = [analyse(without_gauge(each.trial), PROFILE) for each in analyses]
    print(f"  {'the same, no gauge':33}{describe(blind)}")
    if second := [each for each in analyses if each.gm_wind_m]:
        inside = share(abs(each.gm_wind_m - GM_M) <= each.gm_wind_u95_m for each in second)
        error = error_percent([each.gm_wind_m for each in second])
        print(
            f"  {'wind taken out':33}GM {error:.2f} % rms, {inside} inside, on {len(second)} days"
        )
    few = seeds[: max(2, len(seeds) // 10)]
    gms_m, waits_s = zip(*(wait_until_settled(harbour(name, seed)) for seed in few), strict=True)
    words = f"GM {error_percent(gms_m):.2f} % rms, on {len(few)} days"
    print(f"  {'±0.01°, at most 300 s':24}{np.median(waits_s):5.0f} s  {words}")
    plain = error_percent([plain_minute(harbour(name, seed)) for seed in seeds])
    print(f"  {'plain mean of 60 s':24}{480:5} s  GM {plain:.2f} % rms")
    low, middle, high = np.percentile(np.divide(forecasts_s, times_s), [10, 50, 90])
    print(
        f"  outlook: {middle:.2f} x the real time ({low:.2f} to {high:.2f} on 8 days of 10), "
        f"GM ±{100 * np.median(forecast_shares):.2f} %"
    )
    return [each.trial for each in analyses]


def faults(trials, rng):
    print(f"Faults of 4 % in a light breeze, named first\n{'':30}{'gauge':>7}{'none':>7}")
    cases = {cause: (cause, True, cause) for cause in CAUSES}
    cases["liquid that crossed and stayed"] = ("steady_wind", False, "free_surface")
    for name, (cause, windy, wanted) in cases.items():
        row = f"{name:30}"
        for tests in (trials, [without_gauge(trial) for trial in trials]):
            faulty = [with_fault(t, rng, cause, windy=windy) for t in tests for _ in range(DRAWS)]
            faulty = [replace(case, cause=wanted) for case in faulty]
            row += f"{share(is_named(case, analyse(case.trial, PROFILE)) for case in faulty):>7}"
        print(row)


def foreign_gauge(name, seeds):
    """The gauge stands in another day's wind."""
    days = [replace(harbour(name, s), wind_ms=harbour(name, s + 10**6).wind_ms) for s in seeds]
    given = sum(Run(day).finish().analysis.gm_wind_m is not None for day in days)
    print(
        f"A gauge that has nothing to do with her gave a second GM on {given} of {len(days)} days"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="WEATHER", help=", ".join(TARGETS))
    parser.add_argument("--days", type=int, default=10, help="of each weather")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    seeds = list(range(options.seed, options.seed + options.days))
    if unknown := set(options.names) - set(TARGETS):
        parser.error(f"there is no weather {unknown.pop()}; choose from {', '.join(TARGETS)}")
    for name in options.names or TARGETS:
        trials = one_weather(name, seeds)
        if name == "light-breeze":
            faults(trials, np.random.default_rng(options.seed))
            foreign_gauge(name, seeds[: len(seeds) // 2 + 1])


if __name__ == "__main__":
    main()
