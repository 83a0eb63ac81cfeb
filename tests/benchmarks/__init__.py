"""Speed and memory, each as a ratio to a yardstick in the same run: python -m tests.benchmarks"""
