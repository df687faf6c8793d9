"""What all the rest runs on: tasks, executors, checkpoints, threads, limits and checks."""
