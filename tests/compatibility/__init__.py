"""What each release promised, recorded by that release. README.md says how to add one."""
