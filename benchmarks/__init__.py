"""Speed, quality and memory. `python -m benchmarks --help` lists them."""
