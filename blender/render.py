"""Renders an ivyray scene in Cycles, with OSL shaders for the patterns."""

from cycles_bridge.commands import render_command

if __name__ == "__main__":
    render_command()
