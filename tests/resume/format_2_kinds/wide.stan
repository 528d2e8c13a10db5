// So wide that a quick run does not save its chains.
parameters {
  vector[150] z;
}
model {
  z ~ normal(1, 2);
}
