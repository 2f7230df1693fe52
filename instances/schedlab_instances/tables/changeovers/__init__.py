"""Step 5: the tables of changeovers become a matrix between jobs or families."""
