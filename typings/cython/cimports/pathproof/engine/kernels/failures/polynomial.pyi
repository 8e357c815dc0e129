# Mirrors src/pathproof/engine/kernels/failures/polynomial.pxd.
from pathproof.engine.kernels.failures.polynomial import Terms as Terms
