"""The same work as a skilled user of numba and SciPy would write it.

`python peers.py NAME [ARGUMENT...]` prints JSON with the best time in seconds and the answer. Compiling is not timed.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
from numba import njit
from scipy.integrate import solve_ivp


def best(work: Callable[[], object], rounds: int = 3, warm_up: Callable[[], object] | None = None) -> dict:
    (warm_up or work)()
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answer": np.asarray(answer).tolist()}


@njit(inline="always")
def draw(state: np.uint64) -> tuple[np.uint64, float]:
    """Marsaglia's xorshift: its next state, and a uniform number. It is quicker than numba's own."""
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    return state, np.int64(state >> np.uint64(11)) / 2.0**53


@njit
def founders(side: int) -> np.ndarray:
    draws = np.random.random((side, side))
    return (draws < 0.05).astype(np.int8) + 2 * ((draws >= 0.05) & (draws < 0.1)).astype(np.int8)


@njit(fastmath=True)
def between(years: int) -> np.ndarray:
    """Mean cover after year 300. One Poisson draw a species, since a draw a parent would be slower."""
    np.random.seed(1)
    side = 64
    species, age = founders(side), np.zeros((side, side), np.int16)
    seeds, parents = np.zeros((3, side, side), np.bool_), np.zeros((3, side * side), np.int32)
    mature, cover = np.zeros(3, np.int64), np.zeros(3)
    offsets = np.minimum(np.arange(side), side - np.arange(side)) ** 2
    distance = offsets.reshape(-1, 1) + offsets.reshape(1, -1)
    reach = np.sort(distance.ravel())[int(np.ceil(0.17 * side * side)) - 1]
    for year in range(1, years + 1):
        seeds[:] = False
        for _ in range(np.random.poisson(0.28 * mature[1])):
            parent = parents[1, np.random.randint(mature[1])]
            seeds[1, (parent // side + np.random.randint(-2, 3)) % side, (parent + np.random.randint(-2, 3)) % side] = True
        for _ in range(np.random.poisson(0.28 * mature[2])):
            seeds[2, np.random.randint(side), np.random.randint(side)] = True
        struck, cy, cx = year % 15 == 0, np.random.randint(side), np.random.randint(side)
        mature[:] = 0
        for y in range(side):
            for x in range(side):
                s, a = species[y, x], age[y, x] + 1
                if a >= 20:
                    s = 0
                if s != 1 and seeds[1, y, x]:
                    s, a = 1, 0
                elif s == 0 and seeds[2, y, x]:
                    s, a = 2, 0
                if struck and distance[(y - cy) % side, (x - cx) % side] <= reach:
                    s = 0
                species[y, x], age[y, x] = s, a if s else 0
                if s and a >= 10:
                    parents[s, mature[s]] = y * side + x
                    mature[s] += 1
                if year > 300:
                    cover[s] += 1
    return cover[1:] / ((years - 300) * side * side)


@njit(fastmath=True)
def within(years: int) -> np.ndarray:
    """Mean cover after year 800. A bank is the Poisson mean of the rain since it was emptied."""
    np.random.seed(1)
    species = founders(64).ravel()
    n, life, state = species.size, (1, 28), np.uint64(np.random.randint(1, 2**62))
    age, emptied = np.zeros(n, np.int16), np.zeros((n, 2), np.int32)
    buried, mature, cover, entrants = np.zeros((years + 1, 2)), np.zeros(3), np.zeros(3), np.zeros(2)
    for year in range(1, years + 1):
        rain = 2.0 * mature[1:] / n
        surface = 0.19 * rain
        takeover = 1.0 - np.exp(-surface[0])
        buried[year] = buried[year - 1] + 0.81 * rain
        # Ageing and counting have loops of their own, with no branches, which the compiler vectorises.
        for i in range(n):
            age[i] += 1
            species[i] *= age[i] < 150
        for i in range(n):
            if species[i] == 0:
                for k in range(2):
                    entrants[k] = surface[k]
                    state, u = draw(state)
                    if u < 0.9:
                        entrants[k] += buried[year - 1, k] - buried[max(emptied[i, k] - 1, year - 1 - life[k], 0), k]
                        emptied[i, k] = year
                total, age[i] = entrants[0] + entrants[1], 0
                state, u = draw(state)
                filled = 1.0 - np.exp(-total)
                if u < filled:
                    species[i] = 1 if u * total < filled * entrants[0] else 2
            elif takeover > 0 and species[i] == 2:
                state, u = draw(state)
                if u < takeover:
                    species[i], age[i] = 1, 0
        if year % 40 == 0:
            species[:] = 0
        for s in (1, 2):
            plants = adults = 0
            for i in range(n):
                plants += species[i] == s
                adults += (species[i] == s) & (age[i] >= 10)
            mature[s] = adults
            if year > 800:
                cover[s] += plants
    return cover[1:] / ((years - 800) * n)


@njit(fastmath=True)
def tolerance(steps: int) -> np.ndarray:
    """The two frequencies at the end, on 512 by 512 patches with a border that repeats the far edge."""
    np.random.seed(1)
    side = 512
    draws = np.random.random((side + 2, side + 2))
    now = (draws < 0.1).astype(np.uint8) + 2 * ((draws >= 0.1) & (draws < 0.2)).astype(np.uint8)
    following = now.copy()
    arrives1, arrives2 = 1.0 - np.exp(-np.arange(10) / 9.0), 1.0 - np.exp(-10.0 * np.arange(10) / 9.0)
    for _ in range(steps):
        now[0], now[-1] = now[-2], now[1]
        now[:, 0], now[:, -1] = now[:, -2], now[:, 1]
        for y in range(1, side + 1):
            for x in range(1, side + 1):
                state = now[y, x]
                if state and np.random.random() < 0.1:
                    state = 0
                elif state == 3:
                    state = 1 if np.random.random() < 0.1 else 3
                elif state != 1:
                    near1 = near2 = 0
                    for j in range(y - 1, y + 2):
                        for i in range(x - 1, x + 2):
                            near1 += now[j, i] & 1
                            near2 += now[j, i] >> 1
                    if state == 0 and np.random.random() < arrives2[near2]:
                        state = 2
                    if np.random.random() < arrives1[near1]:
                        state |= 1
                following[y, x] = state
        now, following = following, now
    inner = now[1:-1, 1:-1]
    return np.array([(inner & 1).mean(), (inner >> 1).mean()])


@njit(fastmath=True)
def miller(count: int, years: int) -> np.ndarray:
    """Species 2's invasion rate over F (fastest) and I. Both rates are computed, as a map needs both."""
    np.random.seed(1)
    rates = np.zeros((2, count * count))
    for cell in range(count * count):
        frequency, intensity = (cell % count) / (count - 1), 0.9 * (cell // count) / (count - 1)
        x1 = x2 = 1.0
        sum1 = sum2 = 0.0
        for year in range(years + 20):
            spared = 1.0 - intensity if np.random.random() < frequency else 1.0
            if year >= 20:
                sum1 += np.log(0.16 + 0.54 * spared / (0.36 * x2))
                sum2 += np.log(0.36 + 0.44 * spared / (0.66 * x1))
            x1, x2 = 0.16 * x1 + 0.9 * spared, 0.36 * x2 + 1.1 * spared
        rates[0, cell], rates[1, cell] = sum1 / years, sum2 / years
    return rates


def keystone(_: float, n: np.ndarray, c1: float, c2: float, cp: float, ep: float) -> list[float]:
    n1, n2, n3, n4 = n.tolist()
    f1, f2, fp, e = n1 + n3 + n4, n2 + n4, n3 + n4, 0.01
    return [
        c1 * f1 * (1 - f1) - e * n1 - cp * fp * n1,
        c2 * f2 * (1 - f1 - n2) + ep * n4 - c1 * f1 * n2 - e * n2,
        cp * fp * n1 + e * n4 - c2 * f2 * n3 - ep * n3,
        c2 * f2 * n3 - (e + ep) * n4,
    ]


def shurin(stride: int) -> list[float]:
    """Local diversity at equilibrium in every `stride`th case of the paper's grid."""
    values, answers = np.linspace(0.02, 0.09, 15).tolist(), []
    for case in range(0, 15**4, stride):
        rates = tuple(values[case // 15**k % 15] for k in range(4))
        n = solve_ivp(keystone, (0, 1e7), [0.1] * 4, "LSODA", args=rates, rtol=1e-7, atol=1e-10).y[:, -1]
        answers.append(n.sum() + n[3])
    return answers


def web(_: float, x: np.ndarray) -> list[float]:
    r, n1, n2, p = x.tolist()
    return [r * (0.875 - r - n1 - n2), n1 * (r - 0.35 - 0.5 * p), n2 * (r - 0.2625 - p), p * (0.5 * n1 + n2 - 0.3125)]


def wootton(method: str) -> np.ndarray:
    times = np.linspace(0, 100, 501)
    return solve_ivp(web, (0, 100), [0.5, 0.1, 0.1, 0.1], method, t_eval=times, rtol=1e-10, atol=1e-11).y[3]


def competitors(_: float, x: np.ndarray) -> list[float]:
    n1, n2, _area = x.tolist()
    return [n1 * (0.5 - n1 - 0.4 * n2), n2 * (0.75 - n2 - 1.2 * n1), n1]


def pulses(stride: int) -> list[float]:
    """The mean of N1 over the last interval before t = 2,000, in every `stride`th cell of a 64 by 64 map."""
    intervals, shares, answers = np.linspace(0.5, 20, 64), np.linspace(0, 0.95, 64), []
    for cell in range(0, 64 * 64, stride):
        interval, x = intervals[cell % 64], np.array([0.1, 0.1, 0.0])
        for _ in range(int(2000 / interval)):
            start = [x[0] * (1 - shares[cell // 64]), x[1], 0.0]
            x = solve_ivp(competitors, (0, interval), start, "DOP853", rtol=1e-7, atol=1e-12).y[:, -1]
            if abs(x[0] * (1 - shares[cell // 64]) - start[0]) + abs(x[1] - start[1]) < 1e-9:
                break
        answers.append(x[2] / interval)
    return answers


def prey_and_predator(_: float, y: np.ndarray, capacity: float, death: float) -> list[float]:
    """Rosenzweig and MacArthur's model in logs, with the integral of the prey."""
    prey, predator = np.exp(y[:2])
    return [1 - prey / capacity - predator / (1 + prey), 0.5 * prey / (1 + prey) - death, prey]


def cycles(stride: int) -> list[float]:
    """The mean of the prey from t = 1,000 to 10,000, in every `stride`th cell of a 64 by 64 map."""
    capacities, deaths, answers = np.linspace(0.2, 10, 64), np.linspace(0.05, 0.6, 64), []
    for cell in range(0, 64 * 64, stride):
        start, values = [np.log(0.1), np.log(0.1), 0.0], (capacities[cell % 64], deaths[cell // 64])
        run = solve_ivp(prey_and_predator, (0, 1e4), start, "LSODA", [1e3, 1e4], args=values, rtol=1e-7, atol=1e-9)
        answers.append((run.y[2, 1] - run.y[2, 0]) / 9e3)
    return answers


# A plain run takes a species for lost when its log density ends below this.
LOST = -15.0


@njit(fastmath=True)
def ricker(count: int, m: float, q: float, years: int) -> np.ndarray:
    """1 for each species of `ricker-many` that is left after one run, and 0 for the others."""
    np.random.seed(1)
    ranks = np.arange(1, count + 1)
    growth = 1.0 + 0.25 * np.sin(2.4 * ranks) - m * ranks / count
    competition = q ** np.abs(ranks.reshape(-1, 1) - ranks.reshape(1, -1)).astype(np.float64)
    logs, densities = np.full(count, np.log(0.1)), np.empty(count)
    for _ in range(years):
        for i in range(count):
            # The floor keeps a lost species from subnormal numbers, which are slow.
            densities[i] = np.exp(max(logs[i], -200.0))
        for i in range(count):
            crowding = 0.0
            for j in range(count):
                crowding += competition[i, j] * densities[j]
            logs[i] += growth[i] + 0.2 * np.random.standard_normal() - crowding
    return (logs > LOST).astype(np.int64)


def ricker_map(side: int, years: int) -> np.ndarray:
    """The fates of 16 species over m (fastest) and q."""
    return np.concatenate([ricker(16, m, q, years) for q in np.linspace(0.45, 0.85, side) for m in np.linspace(0.1, 0.9, side)])


def diatom_rates(t: float, y: np.ndarray, amplitude: float) -> list[float]:
    """Silicate, and the logs of the two diatoms."""
    silicate, first, second = y[0], np.exp(y[1]), np.exp(y[2])
    temperature = 18 + amplitude * np.sin(2 * np.pi * t / 60)

    def table(*values: float) -> float:
        return np.interp(temperature, (6, 12, 18, 24), values)

    most = 0.115 + 0.02883333 * temperature - 0.00069444 * temperature**2
    growth1 = most * silicate / (table(0.06, 0.25, 0.25, 0.25) + silicate)
    growth2 = table(0.32, 0.36, 0.39, 0.06) * silicate / (table(0.07, 0.14, 0.14, 0.14) + silicate)
    uptake = table(3.21, 1.44, 2.03, 2.02) * first * growth1 + table(0.301, 0.862, 0.619, 0.619) * second * growth2
    return [0.09 * (35 - silicate) - uptake, growth1 - 0.09, growth2 - 0.09]


def diatoms(points: int) -> list[int]:
    """The fates of the two diatoms after 100 seasons, over the amplitude of the temperature."""
    start, answers = [0.1, np.log(10), np.log(10)], []
    for amplitude in np.linspace(0, 10, points):
        run = solve_ivp(diatom_rates, (0, 6000), start, "LSODA", [6000], args=(amplitude,), rtol=1e-7, atol=1e-9)
        answers.extend(int(log > LOST) for log in run.y[1:, -1])
    return answers


def batch_culture(_: float, y: np.ndarray, gleaner: float) -> list[float]:
    """The resource, and the logs of the opportunist and the gleaner, whose greatest growth rate is given."""
    resource = max(y[0], 0.0)
    growth1, growth2 = resource / (5 + resource), gleaner * resource / (0.2 + resource)
    return [-growth1 * np.exp(y[1]) - growth2 * np.exp(y[2]), growth1, growth2]


def transferred(added: float, gleaner: float, intervals: np.ndarray) -> list[int]:
    """The fates of the two species after transfers at these intervals, each of which adds some resource."""
    y = np.array([13, np.log(0.1), np.log(0.1)])
    for interval in intervals:
        y = solve_ivp(batch_culture, (0, interval), y, "LSODA", [interval], args=(gleaner,), rtol=1e-7, atol=1e-9).y[:, -1]
        y = np.array([0.1 * y[0] + added, *(y[1:] + np.log(0.1))])
    return [int(log > LOST) for log in y[1:]]


def serial_transfer(points: int) -> list[int]:
    """The fates after 500 transfers, over the resource that each adds."""
    return [fate for added in np.linspace(1, 30, points) for fate in transferred(added, 0.62, np.full(500, 24.0))]


def transfer_map(side: int, timing: str) -> list[int]:
    """The same over that resource (fastest) and the gleaner's growth rate, with regular or random transfers."""
    intervals = np.full(500, 24.0) if timing == "regular" else np.random.default_rng(1).exponential(24.0, 500)
    cells = [(added, gleaner) for gleaner in np.linspace(0.4, 0.9, side) for added in np.linspace(1, 30, side)]
    return [fate for added, gleaner in cells for fate in transferred(added, gleaner, intervals)]


PEERS: dict[str, Callable[..., dict]] = {
    "between": lambda years: best(lambda: between(int(years))),
    "within": lambda years: best(lambda: within(int(years))),
    "tolerance": lambda steps: best(lambda: tolerance(int(steps))),
    "miller": lambda count, years: best(lambda: miller(int(count), int(years))[1], 1, lambda: miller(2, 1)),
    "shurin": lambda stride: best(lambda: shurin(int(stride)), 1, lambda: shurin(15**4)),
    "pulses": lambda stride: best(lambda: pulses(int(stride)), 1, lambda: pulses(64 * 64)),
    "cycles": lambda stride: best(lambda: cycles(int(stride)), 1, lambda: cycles(64 * 64)),
    "ricker": lambda count, years: best(lambda: ricker(int(count), 0.3, 0.6, int(years))),
    "ricker-map": lambda side, years: best(lambda: ricker_map(int(side), int(years)), 1, lambda: ricker_map(1, 1)),
    "diatoms": lambda points: best(lambda: diatoms(int(points)), 1, lambda: diatoms(0)),
    "serial-transfer": lambda points: best(lambda: serial_transfer(int(points)), 1, lambda: serial_transfer(0)),
    "transfer-map": lambda side, timing: best(lambda: transfer_map(int(side), timing), 1, lambda: transfer_map(0, timing)),
    "wootton": lambda: min((best(lambda: wootton(method), 20) for method in ("DOP853", "LSODA")), key=lambda run: run["seconds"]),
}

if __name__ == "__main__":
    print(json.dumps(PEERS[sys.argv[1]](*sys.argv[2:])))
