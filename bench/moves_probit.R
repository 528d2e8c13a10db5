# MCMCpack's Albert and Chib sampler on the Caesarean births: its smallest effective size a second.
suppressMessages(library(MCMCpack))
groups <- read.csv(commandArgs(TRUE)[1])
births <- groups[rep(rep(seq_len(nrow(groups)), 2), c(groups$infected, groups$healthy)), ]
births$y <- rep(1:0, c(sum(groups$infected), sum(groups$healthy)))
seconds <- system.time(
  draws <- MCMCprobit(y ~ unplanned + risk_factors + antibiotics, births, b0 = 0, B0 = 0.1, mcmc = 1e5)
)[["elapsed"]]
cat(min(coda::effectiveSize(draws)) / seconds, "\n")
