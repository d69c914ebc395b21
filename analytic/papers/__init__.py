"""The five papers' formulas as they are printed, errors included, for cross-checking. Do not design with them.

Each module uses its paper's own symbols and signs, in SI. No analysis uses any of them.
"""

__all__ = ["fu2015", "fu2024", "huang2013", "li2010", "qi2016"]
