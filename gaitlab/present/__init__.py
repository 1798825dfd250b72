"""How a number, a row and a table read, in the window, the commands and the reports alike."""
