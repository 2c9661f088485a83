"""Renders a .blend file in Cycles and in ivyray, and writes a page that compares the two."""

from cycles_bridge.commands import compare_command

if __name__ == "__main__":
    compare_command()
