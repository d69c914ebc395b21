"""Weak forms and solvers on scikit-fem. Internal."""
