"""Direct sizing: components from formulas, with the working shown."""
