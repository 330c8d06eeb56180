library(deSolve)
f <- function(t, y, p) {
  a <- -2^2 + 7 %/% 2 + -7 %% 3 + 2L^-1 + 2**3**0
  b <- log(8, base = 2) + log(100, 10) + round(2.5) + max(c(1, 2), 0) + sum(1:3 * 2) + (!FALSE & TRUE)
  list(y * (a / 10 - y / b))
}
y <- ode(c(x = 1), c(0, 7), f, NULL, rtol = 1e-11, atol = 1e-11)
cat(sprintf("%.12g", y[2, 2]), "\n")
