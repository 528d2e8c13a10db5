# Usage: summary_posterior.R FILE DRAWS CHAINS VARIABLES, where FILE holds doubles with the draw fastest.
# Prints the CPU seconds of summarise_draws, the first variable's bulk ESS, and posterior's version.
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(arguments[2:4])
draws <- posterior::as_draws_array(array(readBin(arguments[1], "double", prod(shape)), shape))
invisible(posterior::summarise_draws(draws[, , 1])) # loads what the call needs
seconds <- system.time(table <- posterior::summarise_draws(draws))
cat(seconds[["user.self"]] + seconds[["sys.self"]], sprintf("%.12g", as.numeric(table$ess_bulk[1])),
    format(packageVersion("posterior")))
