"""Queues, labels and buffers that the searches share."""
