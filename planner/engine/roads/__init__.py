"""The quickest routes by bike and by car, on a graph of turns and its contraction hierarchy."""
