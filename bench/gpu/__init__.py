"""What can be counted of the CUDA kernels without a GPU. bench/gpu_counts.py runs it."""
