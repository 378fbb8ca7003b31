"""One module for each way of laying answers out. `reading.LAYOUTS` lists them."""
