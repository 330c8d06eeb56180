library(deSolve)
logistic <- function(t, y, parms) list(c(parms["r"] * y["N"] * (1 - y["N"] / parms["K"])))
mow <- function(t, y, parms) {
  y["N"] <- y["N"] * 0.4
  return(y)
}
out <- ode(y = c(N = 2), times = seq(0, 22, by = 0.5), func = logistic, parms = c(r = 0.4, K = 50),
           events = list(func = mow, time = seq(5, 22, by = 5)), rtol = 1e-11, atol = 1e-11)
cat(sprintf("%.12g", out[nrow(out), "N"]), "\n")
