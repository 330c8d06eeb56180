import numpy as np

T = 30
r1, r2 = 1.9, 1.4
N1 = np.zeros(T)
N2 = np.zeros(T)
N1[0], N2[0] = 0.1, 0.3

for t in range(T - 1):
    N1[t + 1] = N1[t] * np.exp(r1 * (1 - N1[t] - 0.6 * N2[t]))
    N2[t + 1] = N2[t] * np.exp(r2 * (1 - N2[t] - 0.7 * N1[t]))
    if t % 7 == 6:
        N1[t + 1] *= 0.2

print(N1[-1], N2[-1])
