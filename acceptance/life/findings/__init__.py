"""Each result in words and tables, the same in the terminal and in its report."""
