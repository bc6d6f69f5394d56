"""What a report says: the plant as it is beside the plant with its remedy."""
