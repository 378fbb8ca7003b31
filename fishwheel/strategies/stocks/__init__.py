"""The stock that strategies are tested on."""
