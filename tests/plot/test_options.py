"""The help and the parser know the same options."""
import pathlib
import re
import unittest

import plot
from plot.options import make_parser


class Options(unittest.TestCase):
    def test_the_help_lists_every_option(self):
        text = (pathlib.Path(plot.__file__).parent / "help.txt").read_text()
        listed = {name for pair in re.findall(r"^  (?:(-\w), |    )(--[\w-]+)", text, re.M)
                  for name in pair if name}
        parsed = set(re.findall(r"--?[\w-]+", make_parser().format_help().split("\n\n", 1)[1]))
        self.assertEqual(listed, parsed | {"-h", "--help", "-V", "--version", "--which-python"})
