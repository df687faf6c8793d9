"""What is made from whole models: sweeps, and simpler versions of a model."""
