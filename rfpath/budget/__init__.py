"""The uncertainty budget of a measurement (JCGM 100), and its Monte Carlo check (JCGM 101)."""
