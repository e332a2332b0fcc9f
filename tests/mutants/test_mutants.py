"""The list of mutants has to follow the sources, although CI does not run them."""

import unittest

from mutate import mutated_sources, read_mutants


class Mutants(unittest.TestCase):
    def test_each_has_its_place(self):
        mutants = read_mutants()
        sources = "".join(mutated_sources(mutants).values())
        self.assertGreater(len(mutants), 0)
        self.assertEqual(sources.count("peridem_mutant == "), len(mutants))

    def test_one_without_a_place_is_named(self):
        with self.assertRaisesRegex(ValueError, "'no such term' 0 times"):
            mutated_sources([("src/PERIDEM/peridem_wall_law.h", [], "no such term", "0.0")])


if __name__ == "__main__":
    unittest.main()
