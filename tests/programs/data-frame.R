out <- data.frame(year = 1:30, hare = 40, lynx = NA)
out$lynx[1] <- 6
for (i in 2:nrow(out)) {
  out$hare[i] <- out$hare[i - 1] * exp(0.6 * (1 - out$hare[i - 1] / 120) - 0.03 * out$lynx[i - 1])
  out$lynx[i] <- out$lynx[i - 1] * (0.7 + 0.006 * out$hare[i - 1])
}
plot(hare ~ year, data = out)
cat(sprintf("%.12g", c(out$hare[30], out$lynx[30])), "\n")
