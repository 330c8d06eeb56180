library(deSolve)
monod <- function(R, k = 0.5) R / (k + R)
chemostat <- function(t, y, parms) with(as.list(c(y, parms)), {
  supply <- S * (1 + amp * sin(2 * pi * t / 12))
  D <- ifelse(t %% 10 < 5, 0.2, 0.35)
  dR <- D * (supply - R) - mu * monod(R) * A - 1.4 * monod(k = 1.5, R) * B
  dA <- (mu * monod(R) - D) * A
  dB <- (1.4 * monod(R, 1.5) - D) * B
  list(c(dR, dA, dB))
})
out <- ode(c(R = 2, A = 0.1, B = 0.2), seq(0, 24, 0.25), chemostat, c(S = 4, amp = 0.5, mu = 0.9),
           rtol = 1e-12, atol = 1e-12, hmax = 0.01)
cat(sprintf("%.12g", out[nrow(out), -1]), "\n")
