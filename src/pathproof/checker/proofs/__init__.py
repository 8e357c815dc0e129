"""The checker of proofs. docs/proofs.md defines them."""
