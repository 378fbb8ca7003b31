"""What the text in a cell stands for."""
