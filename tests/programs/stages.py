import numpy as np

L = np.array([[0, 1.5, 2.0], [0.4, 0, 0], [0, 0.6, 0.3]])
steps = 20
n = np.zeros((3, steps + 1))
n[:, 0] = [10, 4, 1]
for k in range(1, steps + 1):
    n[:, k] = L.dot(n[:, k - 1]) / (1 + 0.002 * n[:, k - 1].sum())
print(*n[:, -1])
