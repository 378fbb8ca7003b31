"""The facilitator's report, a module for each of its subjects."""
