# Usage: Rscript peers.R PACKAGE MATRIX_FILE NODES LAMBDA1 LAMBDA2 RANK_MAX
# Times one installed package on a matrix of doubles, and prints one "name value" a line.
arguments <- commandArgs(trailingOnly = TRUE)
package <- arguments[1]
if (!requireNamespace(package, quietly = TRUE)) quit(status = 3)
numbers <- as.numeric(arguments[3:6])
nodes <- numbers[1]
lambda1 <- numbers[2]
lambda2 <- numbers[3]
adjacency <- matrix(readBin(arguments[2], "double", nodes^2), nodes)

report <- function(name, value) cat(name, paste(format(value, digits = 15), collapse = ","), "\n")
half_squares <- function(values) sum(values^2, na.rm = TRUE) / 2

if (package == "gsbm") {
  report("seconds", system.time(fit <- gsbm::gsbm_mcgd(adjacency, lambda1, lambda2))[["elapsed"]])
  norms <- sqrt(colSums(fit$S^2))
  nuclear <- sum(abs(eigen(fit$L, symmetric = TRUE, only.values = TRUE)$values))
  ridge <- 0.1 * (half_squares(fit$L) + half_squares(fit$S))
  loss <- half_squares(adjacency - fit$L - fit$S - t(fit$S))
  report("objective", loss + lambda1 * nuclear + lambda2 * sum(norms) + ridge)
  report("monitored", tail(fit$objective, 1))
  report("rounds", fit$iter)
  report("outliers", which(norms > 0) - 1)
} else {
  set.seed(1)
  timing <- system.time(fit <- softImpute::softImpute(adjacency, numbers[4], lambda1))
  report("seconds", timing[["elapsed"]])
  report("objective", half_squares(adjacency - fit$u %*% (fit$d * t(fit$v))) + lambda1 * sum(fit$d))
}
report("version", paste(packageVersion(package), "on R", getRversion(), "with",
                        basename(extSoftVersion()[["BLAS"]])))
