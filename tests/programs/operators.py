import numpy as np
from scipy.integrate import odeint

e = 0.3
r = [0.5, 0.9, 1.4]


def f(y, t):
    a = -2 ** 2 + 7 // 2 + -7 % 3 + 2 ** 3 ** 0 + (1 < 2 < 3) + r[1] + r[-1]
    b = np.e * e + np.log(10) + (5 if y[0] > 100 else 2) + max(r) + sum([k * k for k in range(3)])
    return [y[0] * (a / 10 - y[0] / b)]


print(odeint(f, [1.0], [0, 7], rtol=1e-11, atol=1e-12)[-1, 0])
