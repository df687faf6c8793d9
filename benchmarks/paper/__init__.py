"""The experiments of Loomba and Jones (arXiv:2111.02330), redrawn with hopdist."""
