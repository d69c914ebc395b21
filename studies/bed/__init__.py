"""What the analyses of a bed share: the soil under the sea, its liquefaction, and its fields."""
