"""What a journey costs, by the fares of version 1 or 2. docs/fares.md states the rules."""
