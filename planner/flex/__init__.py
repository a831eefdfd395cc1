"""On-demand rides: where and when they run, how long they take, and how to book them."""
