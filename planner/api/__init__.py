"""The public calls. They check a request, pass it on, and turn notices into warnings."""
