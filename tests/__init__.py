import os

# As in `popdyn serve`: the arrays are small, and more threads would only fight for the cores.
for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(name, "1")
