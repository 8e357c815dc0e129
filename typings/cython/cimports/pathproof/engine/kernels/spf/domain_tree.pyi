# Mirrors src/pathproof/engine/kernels/spf/domain_tree.pxd.
from pathproof.engine.kernels.spf.domain_tree import DomainTree as DomainTree
