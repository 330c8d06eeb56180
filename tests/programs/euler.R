dt <- 0.1
prey <- 10
predator <- 5
history <- data.frame(prey = numeric(200), predator = numeric(200))
for (step in 1:200) {
  births <- 1.1 * prey - 0.4 * prey * predator
  prey <- prey + births * dt
  predator <- predator + (0.1 * prey * predator - 0.4 * predator) * dt
  history$prey[step] <- prey
  history$predator[step] <- predator
}
cat(sprintf("%.12g", c(prey, predator)), "\n")
