"""The tempering benchmark. bench/tempering starts it."""
