from numpy import *
from scipy.integrate import odeint

c = [0.2, 0.7, 2.5]
m = 0.15


def rates(p, t):
    dp = zeros(len(p))
    for i in range(len(p)):
        dp[i] = c[i] * p[i] * (1 - sum(p[:i + 1])) - m * p[i]
        for j in range(i):
            dp[i] -= c[j] * p[j] * p[i]
    return dp


out = odeint(rates, [0.1, 0.05, 0.02], arange(0, 30, 0.5), rtol=1e-11, atol=1e-12)
print(*out[-1])
