"""The search for the best filters, over every operating state."""
