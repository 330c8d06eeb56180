import math
from scipy import integrate

params = {"r": 1.0, "K": 6, "a": 1.2, "h": 0.5, "e": 0.4, "m": 0.3}


def model(t: float, y, p: dict):
    R = y[0]
    C = y[1]
    intake = p["a"] * R / (1 + p["a"] * p["h"] * R)
    season = 1 + 0.2 * math.cos(2 * math.pi * t)
    return (p["r"] * season * R * (1 - R / p["K"]) - intake * C,
            p["e"] * intake * C - p["m"] * C * math.e ** -0.1)


def main():
    result = integrate.solve_ivp(lambda t, y: model(t, y, params), t_span=(2, 20), y0=[3, 0.5],
                                 method="LSODA", rtol=1e-11, atol=1e-12)
    print(*result.y[:, -1])


if __name__ == "__main__":
    main()
