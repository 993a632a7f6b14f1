# Usage: Rscript peers.R PACKAGE FILE NODES SEED SETTING...
# Fits the matrix of doubles in FILE at the package's defaults, writes the estimate over it, and
# prints one "name value" a line.
arguments <- commandArgs(trailingOnly = TRUE)
package <- arguments[1]
nodes <- as.numeric(arguments[3])
settings <- as.numeric(arguments[-(1:4)])
adjacency <- matrix(readBin(arguments[2], "double", nodes^2), nodes)
adjacency[is.na(adjacency)] <- NA
report <- function(name, value) cat(name, format(value, digits = 15), "\n")

invisible(loadNamespace(package))
set.seed(as.numeric(arguments[4]))
timing <- system.time(fit <- switch(package,
  gsbm = gsbm::gsbm_mcgd(adjacency, settings[1], settings[2]),
  missSBM = missSBM::estimateMissSBM(adjacency, settings[1], "dyad", control = list(trace = FALSE)),
  softImpute = softImpute::softImpute(adjacency, rank.max = settings[1], lambda = settings[2])
))
estimate <- switch(package,
  gsbm = c(as.matrix(fit$L), as.matrix(fit$S)),
  missSBM = as.matrix(fit$bestModel$fittedSBM$expectation),
  softImpute = as.matrix(fit$u) %*% (fit$d * t(fit$v))
)
writeBin(as.double(estimate), arguments[2])

# Whichever is less, so that a busy machine is not held against the package.
report("seconds", min(timing[["elapsed"]], timing[["user.self"]] + timing[["sys.self"]]))
if (package == "gsbm") {
  report("monitored", tail(fit$objective, 1))
  report("rounds", fit$iter)
}
report("version", paste(package, packageVersion(package), "on R", getRversion()))
report("blas", basename(dirname(extSoftVersion()[["BLAS"]])))
