library(deSolve)
# Competition against colonisation, with a loop over species
tilman <- function(t, p, parms) {
  col <- parms[1:3]
  m <- parms[4]
  dp <- numeric(length(p))
  for (i in seq_along(p)) {
    displaced <- if (i == 1) 0 else sum(col[1:(i - 1)] * p[1:(i - 1)]) * p[i]
    dp[i] <- col[i] * p[i] * (1 - sum(p[1:i])) - m * p[i] - displaced
  }
  list(dp)
}
out <- ode(y = c(0.1, 0.05, 0.02), times = seq(0, 30, 0.5), func = tilman,
           parms = c(0.2, 0.7, 2.5, 0.15), rtol = 1e-11, atol = 1e-11)
cat(sprintf("%.12g", out[nrow(out), -1]), "\n")
