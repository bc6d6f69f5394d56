"""What a field is: units, ranges and alternatives, and the checker that holds a value to them."""
