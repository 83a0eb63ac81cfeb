"""The methods of analysis."""
