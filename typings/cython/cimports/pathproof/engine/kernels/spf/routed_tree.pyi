# Mirrors src/pathproof/engine/kernels/spf/routed_tree.pxd.
from pathproof.engine.kernels.spf.routed_tree import RoutedTree as RoutedTree
