"""The benchmark of funnels and curves."""
