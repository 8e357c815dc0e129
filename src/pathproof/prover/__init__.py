"""Finding proofs. Nothing here is trusted: `verification` checks whatever it makes."""
