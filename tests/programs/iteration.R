library(deSolve)
host_parasitoid <- function(t, y, parms) {
  with(as.list(c(y, parms)), {
    escape <- (1 + a * P / k)^-k
    list(c(R * H * escape, c * H * (1 - escape)))
  })
}
out <- ode(func = host_parasitoid, y = c(H = 25, P = 10), times = 0:30,
           parms = c(R = 2, a = 0.068, k = 0.7, c = 1), method = "iteration")
cat(sprintf("%.12g", out[31, -1]), "\n")
