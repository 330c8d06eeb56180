def beverton_holt(n, R=1.6, M=200):
    return R * n / (1 + n / M)


population = [12]
for year in range(15):
    population.append(beverton_holt(population[-1]) - 0.1 * population[-1])
print(population[-1])
