rain <- c(310, 120, 455, 280, 95, 390, 240, 505, 150, 330, 275, 60)
grass <- numeric(13); forb <- numeric(13)
grass[1] <- 20
forb[1] <- 15
for (t in 1:12) {
  crowding <- 1 + 0.01 * (grass[t] + forb[t])
  if (rain[t] > 250) {
    grass[t + 1] <- rain[t] / 100 * grass[t] / crowding
  } else {
    grass[t + 1] <- 0.5 * grass[t]
  }
  forb[t + 1] <- 1.8 * forb[t] / crowding + 0.01 * grass[t + 1]
}
cat(sprintf("%.12g", c(grass[13], forb[13])), "\n")
