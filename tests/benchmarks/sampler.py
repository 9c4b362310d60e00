"""The sampler on simulated records, beside a plain mean and the best linear mean there can be.

python -m tests.benchmarks.sampler [--records N] [--seed N] [PART]...
"""

import argparse
import os
import time
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from analysis.sampler import estimate, learn, replay
from tests.analysis.rolling import HARD_KINDS, KINDS, RATE_HZ, STEPPED_KINDS, SteppedShip, sea

TOLERANCE_DEG = 0.01


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def accuracy(seeds):
    print("60 s of record: rms error in degrees (target: 92 % inside the interval)")
    print(f"{'':10}{'sampler':>9}{'plain mean':>12}{'best linear':>13}{'inside':>8}")
    for kind in KINDS:
        rows = []
        for seed in seeds:
            day = sea(kind, seed)
            t, heel = day.record(60)
            found = estimate(t, heel)
            # The limit is that of the lasting motion, without ring-down, wild values or dropout.
            rows.append((found.heel_deg, heel.mean(), day.best_weights(300)[1], found.u95_deg))
        errors, plain, variances, widths = np.array(rows).T
        print(
            f"{kind:10}{rms(errors):9.4f}{rms(plain):12.4f}{np.sqrt(variances.mean()):13.4f}"
            f"{np.mean(np.abs(errors) <= widths):8.0%}"
        )


def limit_s(day):
    """When the best linear mean is first within the tolerance."""
    covariance = toeplitz(np.fft.irfft(day.spectrum)[: 60 * RATE_HZ])
    white = solve_triangular(np.linalg.cholesky(covariance), np.ones(len(covariance)), lower=True)
    enough = 1.96 / np.sqrt(np.cumsum(white**2)) <= TOLERANCE_DEG
    return (enough.argmax() + 1) / RATE_HZ if enough.any() else np.inf


def follow(t, heel, day=()):
    """The wait, and whether the sampler and a plain mean of the same stretch were wrong."""
    found, wait_s = replay(t, heel, day=day)
    if wait_s is None:
        return np.inf, False, False
    plain = heel[t <= t[0] + wait_s].mean()
    return wait_s, abs(found.heel_deg) > TOLERANCE_DEG, abs(plain) > TOLERANCE_DEG


def settling(seeds):
    print("Live, up to 60 s: median wait (target: 1.6 x limit); wrong calls (5 %, breeze aside)")
    print(f"{'':10}{'wait':>7}{'limit':>7}{'wrong':>7}{'plain mean then':>17}")
    in_swell = []
    for kind in KINDS:
        days = [sea(kind, seed) for seed in seeds]
        waits, wrong, plain = np.array([follow(*day.record(60)) for day in days]).T
        limits = [limit_s(day) for day in days]
        limit = np.median(limits)
        if kind in ("swell", "ringdown", "dirty"):
            in_swell += zip(waits, limits, strict=True)
        print(
            f"{kind:10}{np.median(waits):5.0f} s{limit:5.0f} s{wrong.mean():7.0%}"
            f"{plain.mean():17.0%}"
        )
    wait, limit = np.median(in_swell, axis=0)
    print(f"Swell, ring-down and dirty together: {wait / limit:.2f} x limit")


def hard(seeds):
    print("Live, up to 60 s, with no zero reading, in motion that is hard to judge (target: 10 %)")
    print(f"{'':30}{'settled':>8}{'wrong':>7}{'of calls':>12}")
    cases = {kind: (partial(sea, kind), 0.0) for kind in HARD_KINDS}
    cases |= {f"stepped model, {kind}": (partial(SteppedShip, kind), 0.0) for kind in STEPPED_KINDS}
    for rate in (0.002, 0.001):
        cases |= {f"{rate}°/s in {kind}": (partial(sea, kind), rate) for kind in ("calm", "swell")}
        cases[f"{rate}°/s, stepped model"] = (partial(SteppedShip, "waves"), rate)
    for name, (make_ship, rate) in cases.items():
        errors = []
        for seed in seeds:
            t, heel = make_ship(seed).record(60)
            found, wait_s = replay(t, heel + rate * t)
            if wait_s is not None:  # in a drift, the truth is the heel at the time of the call
                errors.append(abs(found.heel_deg - rate * wait_s))
        wrong = sum(error > TOLERANCE_DEG for error in errors)
        print(
            f"{name:30}{len(errors) / len(seeds):8.0%}{wrong / len(seeds):7.1%}"
            f"{f'{wrong} of {len(errors)}':>12}"
        )


def wind(seeds):
    print("Tests in slow wind: 120 s of zero, then 4 positions of up to 180 s (target: 10 % wrong)")
    print(f"{'':16}{'settled':>8}{'wait':>8}{'wrong':>7}{'of calls':>10}{'plain mean then':>17}")
    rows = {"zero learnt": [], "nothing learnt": []}
    for seed in seeds[: max(1, len(seeds) // 3)]:
        ship = sea("breeze", seed)
        day = learn((), *ship.record(120))
        for _ in range(4):
            t, heel = ship.record(180)
            rows["nothing learnt"].append(follow(t, heel))
            rows["zero learnt"].append(follow(t, heel, day))
            used = t <= rows["zero learnt"][-1][0]
            day = learn(day, t[used], heel[used])
    for name, results in rows.items():
        waits, wrong, plain = np.array(results).T
        calls = max(1, np.isfinite(waits).sum())
        print(
            f"{name:16}{calls / waits.size:8.0%}{np.median(waits[np.isfinite(waits)]):6.0f} s"
            f"{wrong.mean():7.0%}{wrong.sum() / calls:10.0%}{plain.sum() / calls:17.0%}"
        )


def disturbed(seeds):
    print("Live, up to 120 s, in calm and swell: the ship or the instrument moves to its heel late")
    print(f"{'':28}{'wait':>7}{'wrong':>7}{'plain mean then':>17}")
    cases = {
        "step of 0.05° at 8 s": lambda t: 0.05 * (t < 8),
        "0.1° walk from 6 to 11 s": lambda t: 0.1 * np.clip((11 - t) / 5, 0, 1),
        "0.3° there and back by 14 s": lambda t: 0.3 * ((t > 6) & (t < 14)),
        "U-tube, 1° with a 2 s lag": lambda t: np.exp(-t / 2),
        "U-tube, 1° with a 10 s lag": lambda t: np.exp(-t / 10),
    }
    for name, shape in cases.items():
        records = [sea(KINDS[seed % 2], seed).record(120) for seed in seeds[: len(seeds) // 2 + 1]]
        waits, wrong, plain = np.array([follow(t, heel + shape(t)) for t, heel in records]).T
        print(f"{name:28}{np.median(waits):5.0f} s{wrong.mean():7.0%}{plain.mean():17.0%}")


def speed(seeds):
    print("One update, CPU time (target: 50 ms for 60 s; four times that for 120 s at 50 Hz)")
    t, heel = sea("swell", seeds[0]).record(1600)
    cases = ((30, 5, 0), (60, 5, 0), (60, 5, 1), (120, 50, 0), (3 * 3600, 100, 0))
    for seconds, rate_hz, dropout in cases:
        times = np.delete(np.arange(seconds * rate_hz) / rate_hz, slice(100, 100 + 10 * dropout))
        values = np.interp(times % t[-1], t, heel)
        costs = []
        for _ in range(20):
            start = time.process_time()
            estimate(times, values)
            costs.append(1000 * (time.process_time() - start))
        name = f"{seconds} s at {rate_hz} Hz" + ", with a dropout" * dropout
        print(f"{name:30}{np.median(costs):6.1f} ms (first {costs[0]:.0f} ms)")


def main():
    parts = {part.__name__: part for part in (speed, accuracy, settling, hard, wind, disturbed)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--records", type=int, default=12, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    for name in options.parts or parts:
        parts[name](list(range(options.seed, options.seed + options.records)))
        print()


if __name__ == "__main__":
    main()
