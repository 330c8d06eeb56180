require(deSolve)
predation = function(t, y, p) {
  H = y[1]; P = y[2]
  eaten = p$a*H*P/(1 + p$a*p[["h"]]*H)
  dH.dt = p$b*H*(1 - H/p$K) - eaten
  dP.dt = p$e*eaten - p$s*P
  list(c(dH.dt, dP.dt), eaten = eaten)
}
p = list(b = 0.8, K = 1e3, a = 0.01, h = .2, e = 0.07, s = 0.2)
p$K <- 600L
run = lsoda(c(H = 300, P = 20), 0:40, predation, p, rtol = 1e-11, atol = 1e-11)
cat(sprintf("%.12g", run[41, 2:3]), "\n")
