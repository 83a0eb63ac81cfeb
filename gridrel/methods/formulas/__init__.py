"""The methods in symbols. Importing this package imports sympy."""
