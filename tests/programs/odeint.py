"""Predator and prey."""
import numpy as np
from scipy.integrate import odeint


def lotka(z, t, alpha, beta, delta, gamma):
    """The rates of change."""
    x, y = z
    dxdt = alpha * x - beta * x * y
    dydt = delta * x * y - gamma * y
    return [dxdt, dydt]


alpha, beta = 1.1, 0.4
delta = 0.1
gamma = 0.4
y0 = [10, 5]
t = np.linspace(0, 12, 300)
sol = odeint(lotka, y0, t, args=(alpha, beta, delta, gamma), rtol=1e-11, atol=1e-11)
prey, predators = sol.T
print(f"{prey[-1]:.12g} {predators[-1]:.12g}")
