ricker <- function(r, K = 100, N0 = 5, steps = 25) {
  N <- c(N0, numeric(steps))
  for (i in 2:(steps + 1)) N[i] <- N[i - 1] * exp(r * (1 - N[i - 1] / K))
  N
}
N <- ricker(r = 2.2)
plot(0:25, N, type = "b")
cat(sprintf("%.12g", N[26]), "\n")
