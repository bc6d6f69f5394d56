"""Find: a survey of the plant, the remedies that apply to it, and their ranking."""
