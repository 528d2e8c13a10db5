# Loads a run as docs/files.md says to, and prints the mean of each variable.
table <- read.csv(file.path(commandArgs(trailingOnly = TRUE), "draws.csv"), check.names = FALSE)
names(table)[1:2] <- c(".chain", ".iteration")
draws <- posterior::as_draws_df(table)

means <- posterior::summarise_draws(draws, "mean")
cat(sprintf("%s\t%.17g\n", means$variable, as.numeric(means$mean)), sep = "")
cat(sprintf("rhat of mu\t%.17g\n", posterior::rhat(posterior::extract_variable_matrix(draws, "mu"))))
