pop <- data.frame(young = c(20, rep(0, 11)), old = c(5, rep(0, 11)))
for (t in 1:11) {
  pop[t + 1, "young"] <- 2.1 * pop[t, "old"] / (1 + 0.01 * pop[t, 2])
  pop[t + 1, "old"] <- 0.4 * pop[t, 1] + 0.5 * pop[t, "old"]
}
cat(sprintf("%.12g", unlist(pop[12, ])), "\n")
