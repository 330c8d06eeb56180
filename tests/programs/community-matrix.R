library(deSolve)
n <- 4
r <- c(1, 0.72, 1.53, 1.27)
A <- matrix(c(1, 1.09, 1.52, 0,
              0, 1, 0.44, 1.36,
              2.33, 0, 1, 0.47,
              1.21, 0.51, 0.35, 1), nrow = n, byrow = TRUE)
glv <- function(t, x, params) {
  dx <- params$r * x * (1 - params$A %*% x)
  list(as.vector(dx))
}
x0 <- rep(0.3, n)
out <- ode(x0, seq(0, 20, length.out = 201), glv, list(r = r, A = A), method = "ode45", rtol = 1e-11, atol = 1e-11)
cat(sprintf("%.12g", tail(out, 1)[-1]), "\n")
