"""Speed, memory and quality beside the peers. Run with `make bench`."""

import os

# One thread each, for us and for the peers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
