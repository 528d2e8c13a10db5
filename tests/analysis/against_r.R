# What R makes of a job, as CSV on standard output: Rscript against_r.R JOB ARGUMENT...
arguments <- commandArgs(trailingOnly = TRUE)
put <- function(table) write.csv(table, stdout(), row.names = FALSE)
estimates <- function(mean, sd) put(data.frame(parameter = sub("(Intercept)", "Intercept", names(mean), fixed = TRUE), mean, sd, mcse_mean = 0))
fixed <- function(fit) estimates(lme4::fixef(fit), sqrt(diag(as.matrix(vcov(fit)))))

switch(arguments[1],
  data = put(getExportedValue(arguments[2], arguments[3])),
  design = put(model.matrix(as.formula(arguments[3]), read.csv(arguments[2]))),
  # The covariance of the rows under the penalty, once straight lines are taken out, with a mean variance of 1.
  spline = {
    data <- read.csv(arguments[2])
    smooth <- mgcv::smoothCon(mgcv::s(wt, bs = "cr"), data)[[1]]
    curved <- qr.resid(qr(cbind(1, data$wt)), smooth$X)
    covariance <- curved %*% MASS::ginv(smooth$S[[1]]) %*% t(curved)
    put(covariance / mean(diag(covariance)))
  },
  loo = {
    data <- read.csv(arguments[2])
    draws <- read.csv(arguments[3])
    terms <- sapply(seq_len(nrow(data)), function(n) dnorm(data$mpg[n], draws$Intercept + draws$wt * data$wt[n], draws$sigma, TRUE))
    found <- loo::loo(terms, r_eff = rep(1, nrow(data)))
    put(data.frame(elpd = found$pointwise[, "elpd_loo"], k = found$diagnostics$pareto_k,
                   se = found$estimates["elpd_loo", "SE"], p_loo = found$estimates["p_loo", "Estimate"]))
  },
  sleepstudy = {
    fit <- lme4::lmer(Reaction ~ Days + (Days | Subject), lme4::sleepstudy)
    parts <- as.data.frame(lme4::VarCorr(fit))$sdcor
    names(parts) <- c("sd_Subject", "sd_Subject_Days", "cor_Subject_Intercept_Days", "sigma")
    estimates(c(lme4::fixef(fit), parts), c(sqrt(diag(as.matrix(vcov(fit)))), rep(NA, 4)))
  },
  cbpp = fixed(lme4::glmer(cbind(incidence, size - incidence) ~ factor(period) + (1 | herd), lme4::cbpp, binomial)),
  inhaler = {
    rstan::rstan_options(boost_lib = "/usr/include")  # Debian's BH is empty
    fit <- brms::brm(rating ~ treat + period + carry, brms::inhaler, brms::cumulative(), seed = 1, refresh = 0, silent = 2,
                     prior = c(brms::prior(normal(0, 5), "b"), brms::prior(normal(0, 50), "Intercept")), iter = 3000)
    found <- posterior::summarise_draws(posterior::as_draws_df(fit, "^b_", regex = TRUE), "mean", "sd", "mcse_mean")
    put(data.frame(parameter = sub("b_", "", found$variable), lapply(found[-1], as.numeric)))
  }
)
