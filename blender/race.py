"""Races ivyray against Cycles, and prints how much sooner it reaches the same noise."""

from cycles_bridge.commands import race_command

if __name__ == "__main__":
    race_command()
