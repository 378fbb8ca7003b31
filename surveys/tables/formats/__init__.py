"""One module for each way of storing a table; `surveys.tables` gives the cells meaning."""
