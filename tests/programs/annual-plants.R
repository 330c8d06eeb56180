years <- 40
lambda <- c(12, 9)
g <- c(0.8, 0.4)
s <- 0.7
alpha <- rbind(c(0.02, 0.01), c(0.012, 0.025))
N <- matrix(NA, nrow = years, ncol = 2)
N[1, ] <- c(10, 25)
for (t in 1:(years - 1)) {
  plants <- g * N[t, ]
  N[t + 1, ] <- s * (1 - g) * N[t, ] + lambda * plants / (1 + alpha %*% plants)
}
matplot(N, type = "l")
cat(sprintf("%.12g", N[years, ]), "\n")
