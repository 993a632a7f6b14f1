# A method as an R script: each node's share of links among its observed pairs.
files <- commandArgs(trailingOnly = TRUE)
nodes <- read.csv(files[3])$node
count <- function(file) as.vector(table(factor(unlist(read.csv(file)), levels = nodes)))
rate <- count(files[1]) / pmax(length(nodes) - 1 - count(files[2]), 1)
write.csv(data.frame(node = nodes, score = rate), files[4], row.names = FALSE)
