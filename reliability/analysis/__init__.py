"""From history to the rows of results: frames whose columns are named as the fields they fill."""
