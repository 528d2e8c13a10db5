"""The benchmark beside the peers. bench/peers/run installs and runs it."""
