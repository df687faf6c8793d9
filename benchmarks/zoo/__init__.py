"""Many models, their true distributions, and the checks of hopdist's predictions against them."""
