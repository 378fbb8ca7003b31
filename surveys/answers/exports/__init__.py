"""Tables with a row for each reply, as survey services export them."""
