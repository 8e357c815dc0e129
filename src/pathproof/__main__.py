from pathproof.cli import run

run()
