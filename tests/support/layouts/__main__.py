import sys
from argparse import ArgumentParser

from tests.support.layouts import MOST_ROUTES, generate

parser = ArgumentParser("python -m tests.support.layouts", description="Prints the station file of a seed.")
parser.add_argument("seed", type=int)
parser.add_argument("--size", choices=MOST_ROUTES, default="any")
arguments = parser.parse_args()
sys.stdout.buffer.write(generate(arguments.seed, arguments.size).encode())
