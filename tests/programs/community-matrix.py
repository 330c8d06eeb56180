import numpy as np
from scipy.integrate import solve_ivp

n = 3
r = np.array([1.0, 0.8, 1.2])
A = np.array([[1, 0.8, 1.3],
              [1.3, 1, 0.8],
              [0.8, 1.3, 1]])
K = np.ones(n) * 2


def glv(t, N):
    return r * N * (1 - A @ N / K)


sol = solve_ivp(glv, [0, 25], np.array([0.6, 0.3, 0.1]), t_eval=np.arange(0, 25.5, 0.5), rtol=1e-11, atol=1e-12)
print(*sol.y[:, -1])
