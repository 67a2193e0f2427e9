"""What every stage may need of the machine: compiling, memory, warnings and Ctrl-C."""
