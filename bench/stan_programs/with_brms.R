# Writes programs and data that span brms's families and terms into a folder: Rscript with_brms.R FOLDER
suppressMessages(library(brms))
folder <- commandArgs(trailingOnly = TRUE)[1]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
set.seed(1)
n <- 60
d <- data.frame(x = rnorm(n), z = runif(n), g = factor(rep(1:10, 6)), h = factor(rep(1:5, each = 12)), time = rep(1:6, each = 10))
d <- transform(d, y = x + rnorm(n), y2 = z + rnorm(n), positive = exp(0.3 * x + rnorm(n, 0, 0.5)), count = rpois(n, 2), trials = 8L,
  successes = rbinom(n, 8, 0.4), binary = rbinom(n, 1, 0.5), share = rbeta(n, 2, 3), level = factor(sample(1:4, n, TRUE), ordered = TRUE),
  kind = factor(sample(letters[1:3], n, TRUE)), angle = runif(n, -3, 3), error = runif(n, 0.2, 0.5), censored = sample(c(0, 1, -1), n, TRUE),
  g2 = factor(sample(1:10, n, TRUE)))
d <- transform(d, hurdle = positive * binary, inflated = share * binary, gappy = replace(x, 1:5, NA), slow = positive + 0.5)
d$parts <- cbind(a = d$share / 2, b = d$share / 2, c = 1 - d$share)
d$tally <- t(rmultinom(n, 8, c(a = 0.2, b = 0.3, c = 0.5)))
near <- 1 * (abs(outer(1:10, 1:10, "-")) == 1)
related <- 0.5^abs(outer(1:10, 1:10, "-"))
dimnames(near) <- dimnames(related) <- list(1:10, 1:10)
extra <- list(near = near, related = related, band = 0.5^abs(outer(1:n, 1:n, "-")), lag = (abs(outer(1:n, 1:n, "-")) == 1) / 2)

models <- list(
  gaussian = list(y ~ x + z), student = list(y ~ x, student()), skew_normal = list(y ~ x, skew_normal()),
  bernoulli = list(binary ~ x + (1 | g), bernoulli()), probit = list(binary ~ x, bernoulli("probit")),
  binomial = list(successes | trials(trials) ~ x, binomial("cloglog")), beta_binomial = list(successes | trials(trials) ~ x, beta_binomial()),
  poisson = list(count ~ x + offset(z), poisson()), negbinomial = list(count ~ x + (1 | g), negbinomial()), geometric = list(count ~ x, geometric()),
  lognormal = list(positive ~ x, lognormal()), shifted_lognormal = list(slow ~ x, shifted_lognormal()), gamma = list(positive ~ x, Gamma("log")),
  weibull = list(positive | cens(censored) ~ x, weibull()), exponential = list(positive ~ x, exponential()), frechet = list(positive ~ x, frechet()),
  inverse_gaussian = list(positive ~ x, inverse.gaussian("log")), exgaussian = list(y ~ x, exgaussian()), wiener = list(slow | dec(binary) ~ x, wiener()),
  beta = list(share ~ x, Beta()), dirichlet = list(parts ~ x, dirichlet()), logistic_normal = list(parts ~ x, logistic_normal()),
  von_mises = list(angle ~ x, von_mises()), asym_laplace = list(bf(y ~ x, quantile = 0.3), asym_laplace()), cox = list(positive ~ x, cox()),
  categorical = list(kind ~ x, categorical()), multinomial = list(tally | trials(trials) ~ x, multinomial()),
  cumulative = list(level ~ x + (1 | g), cumulative()), cumulative_probit = list(level ~ x, cumulative("probit")), sratio = list(level ~ cs(x), sratio()),
  cratio = list(level ~ x, cratio()), acat = list(level ~ x, acat()), hurdle_poisson = list(count ~ x, hurdle_poisson()),
  hurdle_gamma = list(bf(hurdle ~ x, hu ~ z), hurdle_gamma()), hurdle_lognormal = list(hurdle ~ x, hurdle_lognormal()),
  zero_inflated_poisson = list(count ~ x, zero_inflated_poisson()), zero_inflated_negbinomial = list(bf(count ~ x, zi ~ z), zero_inflated_negbinomial()),
  zero_one_inflated_beta = list(inflated ~ x, zero_one_inflated_beta()), mixture = list(y ~ x, mixture(gaussian, gaussian)),
  slopes = list(y ~ x + (1 + x | g) + (1 | h)), student_groups = list(y ~ x + (1 | gr(g, dist = "student"))), pedigree = list(y ~ (1 | gr(g, cov = related))),
  membership = list(y ~ x + (1 | mm(g, g2))), smooth = list(y ~ s(x)), tensor = list(y ~ t2(x, z)), gp = list(y ~ gp(x)),
  approximate_gp = list(y ~ gp(x, k = 8, c = 1.25)), monotonic = list(y ~ mo(level)), measured = list(y ~ me(x, error)),
  missing = list(bf(y ~ mi(gappy)) + bf(gappy | mi() ~ z) + set_rescor(FALSE)), multivariate = list(bf(mvbind(y, y2) ~ x) + set_rescor(TRUE)),
  distributional = list(bf(y ~ x, sigma ~ z)), meta = list(y | se(error) ~ 1 + (1 | g)), weighted = list(y | weights(z) ~ x),
  truncated = list(positive | trunc(lb = 0) ~ x), truncated_counts = list(count | trunc(ub = 12) ~ x, poisson()),
  arma = list(y ~ x + arma(time, g)), ar_cov = list(y ~ x + ar(time, g, cov = TRUE)), cosy = list(y ~ x + cosy(time, g)),
  car = list(y ~ x + car(near, gr = g)), bym2 = list(y ~ x + car(near, gr = g, type = "bym2")), sar = list(y ~ x + sar(lag)), fcor = list(y ~ x + fcor(band)),
  nonlinear = list(bf(y ~ a * exp(b * z), a + b ~ 1, nl = TRUE), prior = c(prior(normal(1, 1), nlpar = a), prior(normal(0, 1), nlpar = b))),
  horseshoe = list(y ~ x + z, prior = prior(horseshoe())), r2d2 = list(y ~ x + z, prior = prior(R2D2())), threaded = list(y ~ x + (1 | g), threads = threading(2)))

# brms before 2.20 writes the arrays of Stan before 2.33.
modern <- function(code) {
  code <- gsub("(?m)(^\\s*|[(,]\\s*)(data )?(int|real|vector|row_vector|matrix)\\[(,*)\\] ", "\\1\\2array[\\4] \\3 ", code, perl = TRUE)
  type <- "(?:int|real|vector|row_vector|matrix|simplex|ordered|cholesky_factor_corr|corr_matrix)(?:<[^>]*>)?(?:\\[(?:[^][]|\\[[^][]*\\])*\\])?"
  code <- gsub(paste0("(?m)^(\\s*)(", type, ") (\\w+)\\[((?:[^][]|\\[[^][]*\\])*)\\]"), "\\1array[\\4] \\2 \\3", code, perl = TRUE)
  gsub("\\bcov_exp_quad\\(", "gp_exp_quad_cov(", gsub("\\bfabs\\(", "abs(", code))
}

for (name in names(models)) {
  given <- models[[name]]
  names(given) <- replace(c(names(given), rep("", length(given)))[seq_along(given)], 1, "formula")
  names(given)[names(given) == ""] <- "family"
  given <- c(given, list(data = d, data2 = extra))
  writeLines(modern(do.call(make_stancode, given)), file.path(folder, paste0(name, ".stan")))
  data <- lapply(do.call(make_standata, given), function(x) if (is.null(dim(x)) && length(x) == 1) jsonlite::unbox(unname(x)) else unclass(x))
  jsonlite::write_json(data, file.path(folder, paste0(name, ".json")), digits = NA, na = "string")
}
