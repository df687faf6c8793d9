"""From bytes to rows, and the choice of a header and columns."""
