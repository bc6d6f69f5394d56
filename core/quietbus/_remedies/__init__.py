"""Find: every usual remedy sized for a plant, proved in every state, priced and ranked."""
