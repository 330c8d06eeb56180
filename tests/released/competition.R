# Two competitors, as a first lab would have them
rm(list = ls())
library(deSolve)

lv_comp <- function(time, state, parameters) {
  with(as.list(c(state, parameters)), {
    dN1 <- r1 * N1 * (1 - (N1 + alpha12 * N2) / K1)
    dN2 <- r2 * N2 * (1 - (N2 + alpha21 * N1) / K2)
    return(list(c(dN1, dN2)))
  })
}

pars <- c(r1 = 0.8, r2 = 0.5, K1 = 100, K2 = 80,
          alpha12 = 0.6, alpha21 = 0.4)
init <- c(N1 = 5, N2 = 12)
times <- seq(0, 15, by = 0.1)

out <- as.data.frame(ode(y = init, times = times, func = lv_comp, parms = pars, rtol = 1e-10, atol = 1e-10))
head(out)
matplot(out$time, out[, -1], type = "l", lty = 1, col = c("red", "blue"),
        xlab = "Time", ylab = "Abundance")
legend("topleft", legend = c("N1", "N2"), lty = 1, col = c("red", "blue"))
cat(sprintf("%.12g", unlist(out[nrow(out), -1])), "\n")
