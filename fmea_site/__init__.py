import os

# The arrays are small and requests run side by side: a pool of BLAS threads only gets in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
